package main

import (
	"bufio"
	"bytes"
	"encoding/base64"
	"encoding/csv"
	"encoding/json"
	"errors"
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

const releasedAnswersPath = "testdata/released/answers.txt"

// TestReleasedAnswers repeats the commands and requests that were recorded from
// the latest release. Each answer must have everything that the released one had,
// and may have more. The top of answers.txt describes the file.
func TestReleasedAnswers(t *testing.T) {
	archive := cachetest.Must(txtar.ParseFile(releasedAnswersPath))
	target := newGuardedProgram(t)
	optionalSeen := map[string]bool{}

	for i, section := range archive.Files {
		question, unpinned, _ := strings.Cut(section.Name, " # may change: ")
		var answer any
		switch verb, rest, _ := strings.Cut(question, " "); verb {
		case "lrulab":
			answer = target.run(t, rest)
		case "GET":
			answer = target.get(t, rest)
		default:
			target.writeInput(section)
			continue
		}

		encoded := append(cachetest.Must(json.Marshal(answer)), '\n')
		if *record != "" {
			archive.Files[i].Data = encoded
			continue
		}
		comparison := answerComparison{unpinned: strings.Fields(unpinned), optionalSeen: optionalSeen}
		if err := comparison.compare(decodeAnswer(encoded), decodeAnswer(section.Data), "", true); err != nil {
			t.Errorf("%s: %v", question, err)
		}
	}

	if *record != "" {
		cachetest.Must(0, os.WriteFile(releasedAnswersPath, txtar.Format(archive), 0o600))
	}
	for path, seen := range optionalSeen {
		if !seen {
			t.Errorf("%s is gone from every answer that had it", path)
		}
	}
}

// guardedProgram is the lrulab that answers: this one, or the release under -record.
type guardedProgram struct {
	path string
	dir  string // holds the input files, and is where commands run
	site string // the URL of its running lrulab serve
}

func newGuardedProgram(t *testing.T) *guardedProgram {
	p := &guardedProgram{path: "lrulab", dir: t.TempDir()}
	if *record != "" {
		p.path = *record
	}
	cachetest.Must(0, os.CopyFS(filepath.Join(p.dir, "stored"), os.DirFS("../../testdata/stored")))

	server := exec.CommandContext(t.Context(), p.path, "serve", "--addr", "127.0.0.1:0")
	lines := bufio.NewScanner(cachetest.Must(server.StdoutPipe()))
	cachetest.Must(0, server.Start())
	t.Cleanup(func() { _ = server.Wait() }) // The end of the test's context kills it.
	for p.site == "" && lines.Scan() {
		p.site = regexp.MustCompile(`http://[0-9.:]+`).FindString(lines.Text())
	}
	return p
}

func (p *guardedProgram) writeInput(section txtar.File) {
	data := section.Data
	name, isEncoded := strings.CutSuffix(section.Name, " in base64")
	if isEncoded {
		data = cachetest.Must(base64.StdEncoding.DecodeString(string(data)))
	}
	cachetest.Must(0, os.WriteFile(filepath.Join(p.dir, name), data, 0o600))
}

// run runs a command line, and returns the part of its output that is promised.
func (p *guardedProgram) run(t *testing.T, commandLine string) any {
	arguments, input, hasInput := strings.Cut(commandLine, " < ")
	cmd := exec.CommandContext(t.Context(), p.path, strings.Fields(arguments)...)
	cmd.Dir = p.dir
	if hasInput {
		cmd.Stdin = bytes.NewReader(cachetest.Must(os.ReadFile(filepath.Join(p.dir, input))))
	}
	out, err := cmd.Output()
	if exit, failed := errors.AsType[*exec.ExitError](err); failed {
		return map[string]any{"exit_status": exit.ExitCode(), "error": string(exit.Stderr)}
	}
	if err != nil {
		t.Fatalf("%s: %v", commandLine, err)
	}

	switch {
	case json.Valid(out):
		return decodeAnswer(out)
	case strings.HasSuffix(arguments, "--help"):
		return flagsInHelp(string(out))
	case strings.Contains(arguments, "--output csv"):
		return columnsOfCSV(out)
	}
	// Text for people may change, but there must be some.
	return len(out) > 0
}

// get returns the status and the type of a response, and its body if that is JSON.
func (p *guardedProgram) get(t *testing.T, path string) any {
	request := cachetest.Must(http.NewRequestWithContext(t.Context(), http.MethodGet, p.site+path, nil))
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()

	mediaType, _, _ := strings.Cut(response.Header.Get("Content-Type"), ";")
	answer := map[string]any{"status": response.StatusCode, "type": mediaType}
	if mediaType == "application/json" {
		answer["body"] = decodeAnswer(cachetest.Must(io.ReadAll(response.Body)))
	}
	return answer
}

// flagsInHelp returns the set of flags that a help text lists, each after its
// one-letter form if it has one.
func flagsInHelp(help string) map[string]bool {
	flags := map[string]bool{}
	for _, match := range regexp.MustCompile(`(?m)^ +(?:(-\w), )?(--[a-z-]+)`).FindAllStringSubmatch(help, -1) {
		flags[match[1]+match[2]] = true
	}
	return flags
}

// columnsOfCSV returns the cells and the position of each column, by its name.
func columnsOfCSV(text []byte) map[string]any {
	rows := cachetest.Must(csv.NewReader(bytes.NewReader(text)).ReadAll())
	columns := map[string]any{}
	for i, name := range rows[0] {
		var cells []string
		for _, row := range rows[1:] {
			cells = append(cells, row[i])
		}
		columns[name] = cells
		columns["place of "+name] = i
	}
	return columns
}

func decodeAnswer(text []byte) (answer any) {
	cachetest.Must(0, json.Unmarshal(text, &answer))
	return answer
}

// unpinnedFields lists the fields whose types are promised, but not their values. Each
// is the end of a path, and covers all that lies inside it.
var unpinnedFields = []string{
	// Measurements, which depend on the machine and the tuning.
	"ns_per_request", "ns_spread", "allocs_per_request", "results.bytes", "total_bytes",
	"max_pause_ns", "p9999_pause_ns", "timed", "equal_memory", "verdicts",
	"work", "total_work", "most_work",
	// Wording, and the lines of Go inside it.
	"notes", "warnings", "text", "error", "skipped.reason", "title", "why", "work_text", "rows.name",
}

// optionalFields lists the fields that the release left out when it had nothing to
// say. Where their values are not pinned, any one answer may lack them.
var optionalFields = []string{
	"notes", "warnings", "target.capacity", "target.bytes", "max_weight", "winner_max_weight",
}

// pathEndsInAny reports whether a path such as .trace.warnings ends in one of fields.
func pathEndsInAny(path string, fields []string) bool {
	return slices.ContainsFunc(fields, func(field string) bool { return strings.HasSuffix(path, "."+field) })
}

// answerComparison compares one answer with the released one.
type answerComparison struct {
	// unpinned adds to unpinnedFields, for this answer alone.
	unpinned []string
	// optionalSeen says, for each optional field in the released answers so far,
	// whether any present answer still has it. All comparisons share it.
	optionalSeen map[string]bool
}

// compare returns an error unless got has every field of want with the same type
// and, if pinned, the same value.
func (c answerComparison) compare(got, want any, path string, pinned bool) error {
	if want == nil && !pinned {
		return nil
	}
	if reflect.TypeOf(got) != reflect.TypeOf(want) {
		return fmt.Errorf("%s is %v, and was %v", path, got, want)
	}
	switch want := want.(type) {
	case map[string]any:
		return c.compareObjects(got.(map[string]any), want, path, pinned)
	case []any:
		return c.compareLists(got.([]any), want, path, pinned)
	}
	if pinned && got != want {
		return fmt.Errorf("%s is %v, and was %v", path, got, want)
	}
	return nil
}

func (c answerComparison) compareObjects(got, want map[string]any, path string, pinned bool) error {
	if got["exit_status"] != nil && want["exit_status"] == nil {
		return fmt.Errorf("it fails: %v", got["error"])
	}
	for name, wantField := range want {
		fieldPath := path + "." + name
		fieldPinned := pinned && !pathEndsInAny(fieldPath, unpinnedFields) && !pathEndsInAny(fieldPath, c.unpinned)
		gotField, present := got[name]
		if !fieldPinned && pathEndsInAny(fieldPath, optionalFields) {
			c.optionalSeen[fieldPath] = c.optionalSeen[fieldPath] || present
			if !present {
				continue
			}
		}
		if !present {
			return fmt.Errorf("%s is gone", fieldPath)
		}
		if err := c.compare(gotField, wantField, fieldPath, fieldPinned); err != nil {
			return err
		}
	}
	return nil
}

func (c answerComparison) compareLists(got, want []any, path string, pinned bool) error {
	mayGrow := slices.Contains(c.unpinned, "length")
	if pinned && (len(got) < len(want) || len(got) > len(want) && !mayGrow) {
		return fmt.Errorf("%s has %d items, and had %d", path, len(got), len(want))
	}
	for i := range min(len(got), len(want)) {
		if err := c.compare(got[i], want[i], path, pinned); err != nil {
			return fmt.Errorf("item %d: %w", i, err)
		}
	}
	return nil
}

// TestAnswerComparison shows that the guard notices each kind of break, and allows
// what a release does not promise.
func TestAnswerComparison(t *testing.T) {
	const released = `{"points":[{"hits":1}],"target":{"capacity":2,"text":"a"}}`
	for _, test := range []struct {
		name, answer, unpinned string
		wantBreak              bool
	}{
		{"a new field", `{"points":[{"hits":1,"loads":3}],"target":{"capacity":2,"text":"a"}}`, "", false},
		{"new wording", `{"points":[{"hits":1}],"target":{"capacity":2,"text":"b"}}`, "", false},
		{"advice that may change", `{"points":[{"hits":1}],"target":{"text":"a"}}`, "target", false},
		{"advice that may not", `{"points":[{"hits":1}],"target":{"text":"a"}}`, "", true},
		{"another figure", `{"points":[{"hits":2}],"target":{"capacity":2,"text":"a"}}`, "", true},
		{"a renamed field", `{"points":[{"hit":1}],"target":{"capacity":2,"text":"a"}}`, "points", true},
		{"another type", `{"points":[{"hits":1}],"target":{"capacity":2,"text":["a"]}}`, "", true},
		{"a shorter list", `{"points":[],"target":{"capacity":2,"text":"a"}}`, "length", true},
		{"a failure", `{"exit_status":1,"error":"unknown flag"}`, "", true},
	} {
		comparison := answerComparison{unpinned: strings.Fields(test.unpinned), optionalSeen: map[string]bool{}}
		err := comparison.compare(decodeAnswer([]byte(test.answer)), decodeAnswer([]byte(released)), "", true)
		if (err != nil) != test.wantBreak {
			t.Errorf("%s: got the error %v", test.name, err)
		}
	}
}
