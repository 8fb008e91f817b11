package cli

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lru/lru/cmd/internal/plain"
	"github.com/lru/lru/cmd/internal/report"
	"github.com/lru/lru/cmd/internal/study"
)

// job is what compare and curve share: a source in, and a report out.
type job struct {
	input
	capacities   []string
	output, html string
	quiet        bool
}

func (j *job) register(cmd *cobra.Command, usualCapacities string) {
	f := cmd.Flags()
	f.SortFlags = false
	f.StringSliceVar(&j.capacities, "capacity", nil, "`N[,N...]` entries (default: "+usualCapacities+")")
	j.input.register(cmd)
	f.StringVar(&j.output, "output", "table", strings.Join(report.Outputs, ", "))
	f.StringVar(&j.html, "html", "", "also write a page with plots to `FILE`")
	f.BoolVar(&j.quiet, "quiet", false, "show no progress")
}

// run checks what it can before the slow work, which answer does.
func (j *job) run(cmd *cobra.Command, args []string, answer func(study.Source, []int, study.Progress) (*report.Report, error)) error {
	capacities, err := parseCapacities(j.capacities)
	if err != nil {
		return err
	}
	if j.output = strings.ToLower(j.output); !slices.Contains(report.Outputs, j.output) {
		return fmt.Errorf("unknown output %q: the outputs are %s", j.output, strings.Join(report.Outputs, ", "))
	}
	if err := j.checkHTML(args); err != nil {
		return err
	}
	meter := &meter{quiet: j.quiet}
	defer meter.clear()
	source, err := j.load(cmd, args, meter.step)
	if err != nil {
		return err
	}
	r, err := answer(source, capacities, meter.step)
	if err != nil {
		return err
	}
	meter.clear()
	if err := r.Write(os.Stdout, os.Stderr, j.output); err != nil || j.html == "" {
		return err
	}
	var page bytes.Buffer
	if err := r.WriteHTML(&page, commandLine()); err != nil {
		return err
	}
	return os.WriteFile(j.html, page.Bytes(), 0o666)
}

func (j *job) checkHTML(args []string) error {
	if j.html == "" {
		return nil
	}
	if dir, err := os.Stat(filepath.Dir(j.html)); err != nil || !dir.IsDir() {
		return fmt.Errorf("--html %s: there is no folder %s", j.html, filepath.Dir(j.html))
	}
	old, err := os.Stat(j.html)
	if err != nil {
		return nil //nolint:nilerr // there is nothing to overwrite
	}
	if old.IsDir() {
		return fmt.Errorf("--html %s: that is a folder", j.html)
	}
	// This also catches "--html trace.csv", typed as if the flag took no value.
	if ext := strings.ToLower(filepath.Ext(j.html)); old.Mode().IsRegular() && old.Size() > 0 && (ext != ".html" && ext != ".htm" || slices.Contains(args, j.html)) {
		return fmt.Errorf("--html %s: refusing to overwrite a file that is not a report", j.html)
	}
	return nil
}

var needsNoQuotes = regexp.MustCompile(`^[\w./,:=%+@-]+$`)

// commandLine returns the command as it could be typed again.
func commandLine() string {
	words := []string{"lrulab"}
	for _, arg := range os.Args[1:] {
		if !needsNoQuotes.MatchString(arg) {
			arg = "'" + strings.ReplaceAll(plain.Text(arg), "'", `'\''`) + "'"
		}
		words = append(words, arg)
	}
	return strings.Join(words, " ")
}
