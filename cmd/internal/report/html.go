package report

import (
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"runtime"
	"strings"

	"github.com/klauspost/cpuid/v2"
)

//go:embed page.html
var pageSource string

// WriteHTML writes one page that needs no other file.
func (r *Report) WriteHTML(w io.Writer, command string) error {
	page, err := template.New("").Parse(pageSource)
	if err != nil {
		return err
	}
	figures, err := r.figures()
	if err != nil {
		return fmt.Errorf("drawing the plots: %w", err)
	}
	return page.Execute(w, struct {
		Title, Command, Machine string
		About, Warnings, Notes  []string
		Sections                []section
		Figures                 []figure
	}{r.title, command, Machine(), r.about, r.warnings, r.notes, r.sections, figures})
}

// Machine describes what the figures were measured on.
func Machine() string {
	text := fmt.Sprintf("%s, %s, %s/%s, %s", cpuid.CPU.BrandName, count(runtime.NumCPU(), "core"), runtime.GOOS, runtime.GOARCH, runtime.Version())
	return strings.TrimPrefix(text, ", ")
}
