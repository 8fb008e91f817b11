//go:build unix

// Package scripts_test tests the shell scripts that make a release.
package scripts_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
)

// collectLicenses runs licenses.sh on a package of the module in dir. It returns
// the folder that the script wrote, and what the script printed.
func collectLicenses(t *testing.T, dir, pkg string) (out, messages string, err error) {
	t.Helper()
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip("needs bash")
	}
	script, err := filepath.Abs("licenses.sh")
	if err != nil {
		t.Fatal(err)
	}
	out = t.TempDir()
	cmd := exec.CommandContext(t.Context(), "bash", script, pkg, out)
	cmd.Dir = dir
	cmd.Env = append(os.Environ(), "GOWORK=off")
	printed, err := cmd.CombinedOutput()
	return out, string(printed), err
}

func TestLrulabShipsItsLicensesAndCredits(t *testing.T) {
	out, messages, err := collectLicenses(t, "..", "./cmd/lrulab")
	if err != nil {
		t.Fatalf("%v: %s", err, messages)
	}
	for path, want := range map[string]string{
		"NOTICE.txt": "the work of the FreeType Team",
		"github.com/golang/freetype/licenses/ftl.txt":                    "The FreeType Project LICENSE",
		"github.com/klauspost/compress/zstd/internal/xxhash/LICENSE.txt": "Caleb Spare",
		"codeberg.org/go-fonts/liberation/LICENSE-SIL":                   "SIL OPEN FONT LICENSE",
		"golang.org/x/image/font/gofont/ttfs/README":                     "Bigelow & Holmes",
	} {
		text, err := os.ReadFile(filepath.Join(out, path))
		if err != nil || !strings.Contains(string(text), want) {
			t.Errorf("%s does not have %q; error %v", path, want, err)
		}
	}
}

func TestMissingLicenseOrCreditIsAnError(t *testing.T) {
	for _, test := range []struct{ file, text, wantError string }{
		{"LICENSE", "Do as you like.", ""},
		{"README", "No licence here.", "example.com/library has no licence file"},
		{"LICENSE", "Creative Commons Attribution 4.0", "example.com/library asks for a credit"},
	} {
		dir := t.TempDir()
		err := os.CopyFS(dir, fstest.MapFS{
			"go.mod":               {Data: []byte("module program\ngo 1.26\nrequire example.com/library v1.0.0\nreplace example.com/library => ./library\n")},
			"main.go":              {Data: []byte("package main\nimport _ \"example.com/library\"\n")},
			"library/go.mod":       {Data: []byte("module example.com/library\n")},
			"library/library.go":   {Data: []byte("package library\n")},
			"library/" + test.file: {Data: []byte(test.text)},
		})
		if err != nil {
			t.Fatal(err)
		}
		_, messages, err := collectLicenses(t, dir, ".")
		if (err != nil) != (test.wantError != "") || !strings.Contains(messages, test.wantError) {
			t.Errorf("%s with %q: got %v and %q, want %q", test.file, test.text, err, messages, test.wantError)
		}
	}
}
