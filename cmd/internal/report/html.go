package report

import (
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"runtime"

	"github.com/klauspost/cpuid/v2"

	"github.com/lru/lru/cmd/internal/study"
)

//go:embed page.html
var pageSource string

// pageData is what page.html is executed on.
type pageData struct {
	Title, Command, Machine string
	About, Warnings, Notes  []string
	Answers                 []answer
	Figures                 []figure
	Tables                  []table
}

// WriteHTML writes the report as one page that needs no other file. The page quotes
// the command that made it.
func (r *Report) WriteHTML(w io.Writer, command string) error {
	page, err := template.New("").Parse(pageSource)
	if err != nil {
		return err
	}
	figures, err := r.figures()
	if err != nil {
		return fmt.Errorf("drawing the plots: %w", err)
	}
	return page.Execute(w, pageData{
		Title:    r.title,
		Command:  command,
		Machine:  Machine(),
		About:    r.about,
		Warnings: r.warnings,
		Notes:    r.notes,
		Answers:  r.answers,
		Figures:  figures,
		Tables:   r.tables,
	})
}

// Machine describes the machine that the program is running on.
func Machine() string {
	text := fmt.Sprintf("%s, %s/%s, %s", study.Count(runtime.NumCPU(), "core"), runtime.GOOS, runtime.GOARCH, runtime.Version())
	if cpuid.CPU.BrandName != "" {
		text = cpuid.CPU.BrandName + ", " + text
	}
	return text
}
