package main

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/lru/lru/internal/cachetest"
)

var record = flag.String("record", "", "rewrite the recorded answers from this released `program`")

// TestReleasedAnswers asks what the released program was asked, and wants an
// answer that has all that the released one had.
func TestReleasedAnswers(t *testing.T) {
	const path = "testdata/released/answers.txt"
	archive, dir, program := cachetest.Must(txtar.ParseFile(path)), t.TempDir(), "lrulab"
	if *record != "" {
		program = *record
	}
	site := startServer(t, program)
	for i, f := range archive.Files {
		var got []byte
		switch verb, rest, _ := strings.Cut(f.Name, " "); verb {
		case "lrulab":
			cmd := exec.CommandContext(t.Context(), program, strings.Fields(rest)...)
			cmd.Dir = dir
			out, err := cmd.Output()
			if got = out; err != nil {
				t.Errorf("%s: %v", f.Name, err)
				continue
			}
		case "GET":
			got = fetch(t, site+rest)
		default:
			cachetest.Must(0, os.WriteFile(filepath.Join(dir, f.Name), f.Data, 0o600))
			continue
		}
		if got = essence(f.Name, got); *record != "" {
			archive.Files[i].Data = got
		} else if err := keeps(decode(got), decode(f.Data), "", true); err != nil {
			t.Errorf("%s: %v", f.Name, err)
		}
	}
	if *record != "" {
		cachetest.Must(0, os.WriteFile(path, txtar.Format(archive), 0o600))
	}
}

func startServer(t *testing.T, program string) (site string) {
	cmd := exec.CommandContext(t.Context(), program, "serve", "--addr", "127.0.0.1:0")
	out := bufio.NewScanner(cachetest.Must(cmd.StdoutPipe()))
	cachetest.Must(0, cmd.Start())
	t.Cleanup(func() { _ = cmd.Wait() }) // the end of the context kills it
	for site == "" && out.Scan() {
		site = regexp.MustCompile(`http://[0-9.:]+`).FindString(out.Text())
	}
	return site
}

// fetch returns the status, the type and any JSON of a response, as JSON.
func fetch(t *testing.T, url string) []byte {
	response, err := http.DefaultClient.Do(cachetest.Must(http.NewRequestWithContext(t.Context(), http.MethodGet, url, nil)))
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	kind, _, _ := strings.Cut(response.Header.Get("Content-Type"), ";")
	body := cachetest.Must(io.ReadAll(response.Body))
	if kind != "application/json" {
		body = []byte("null")
	}
	return fmt.Appendf(nil, `{"status":%d,"type":%q,"body":%s}`, response.StatusCode, kind, body)
}

// essence turns an output into one line of JSON with what is promised of it.
func essence(command string, out []byte) []byte {
	var promised any = len(out) > 0 // text for people may change
	switch {
	case json.Valid(out):
		promised = decode(out)
	case strings.HasSuffix(command, "--help"):
		names := map[string]bool{}
		for _, m := range regexp.MustCompile(`(?m)^  (?:(-\w), |    )(--[a-z-]+)`).FindAllStringSubmatch(string(out), -1) {
			names[m[1]+m[2]] = true
		}
		promised = names
	case strings.Contains(command, "--output csv"):
		rows := cachetest.Must(csv.NewReader(bytes.NewReader(out)).ReadAll())
		columns := map[string]any{}
		for i, name := range rows[0] {
			var cells []string
			for _, row := range rows[1:] {
				cells = append(cells, row[i])
			}
			columns[name], columns["place of "+name] = cells, i
		}
		promised = columns
	}
	return append(cachetest.Must(json.Marshal(promised)), '\n')
}

func decode(text []byte) (v any) {
	cachetest.Must(0, json.Unmarshal(text, &v))
	return v
}

// measured names the fields that depend on the machine or the tuning, or are
// sentences. Only their presence and their types are promised.
var measured = []string{
	"ns_per_request", "ns_spread", "allocs_per_request", "bytes", "total_bytes", "max_pause_ns", "p9999_pause_ns",
	"equal_memory", "verdicts", "notes", "warnings", "text", "why", "error",
}

// keeps returns an error unless got has every field of want, with the same
// type and, if exact, the same value.
func keeps(got, want any, path string, exact bool) error {
	if reflect.TypeOf(got) != reflect.TypeOf(want) {
		return fmt.Errorf("%s is %v, and was %v", path, got, want)
	}
	switch want := want.(type) {
	case map[string]any:
		for name, value := range want {
			field, ok := got.(map[string]any)[name]
			if !ok {
				return fmt.Errorf("%s.%s is gone", path, name)
			}
			if !exact && value == nil {
				continue
			}
			if err := keeps(field, value, path+"."+name, exact && !slices.Contains(measured, name)); err != nil {
				return err
			}
		}
	case []any:
		items := got.([]any)
		if grows := path == ".body" && len(want) > 0 && isLesson(want[0]); exact && len(items) != len(want) && (!grows || len(items) < len(want)) {
			return fmt.Errorf("%s has %d items, and had %d", path, len(items), len(want))
		}
		for i := range min(len(items), len(want)) {
			if err := keeps(items[i], want[i], fmt.Sprint(path, "[", i, "]"), exact); err != nil {
				return err
			}
		}
	default:
		if exact && got != want {
			return fmt.Errorf("%s is %v, and was %v", path, got, want)
		}
	}
	return nil
}

// isLesson is for the one list that may gain items at its end.
func isLesson(item any) bool {
	fields, _ := item.(map[string]any)
	return fields["script"] != nil
}
