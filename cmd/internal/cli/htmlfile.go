package cli

import (
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/lru/lru/cmd/internal/plain"
	"github.com/lru/lru/cmd/internal/report"
)

// checkPagePath returns an error if the argument of --html is no place for a report.
func checkPagePath(path string, traces []string) error {
	dir := filepath.Dir(path)
	if info, err := os.Stat(dir); err != nil || !info.IsDir() {
		return fmt.Errorf("--html %s: there is no folder %s", path, dir)
	}
	old, err := os.Stat(path)
	if err != nil {
		return nil //nolint:nilerr // There is nothing to overwrite.
	}
	if old.IsDir() {
		return fmt.Errorf("--html %s: that is a folder", path)
	}
	// This also catches "--html trace.csv", typed as if the flag took no value.
	extension := strings.ToLower(filepath.Ext(path))
	isReport := (extension == ".html" || extension == ".htm") && !slices.Contains(traces, path)
	if old.Mode().IsRegular() && old.Size() > 0 && !isReport {
		return fmt.Errorf("--html %s: refusing to overwrite a file that is not a report", path)
	}
	return nil
}

func writePage(path string, r *report.Report) error {
	var page bytes.Buffer
	if err := r.WriteHTML(&page, commandLine()); err != nil {
		return err
	}
	if err := replaceFile(path, page.Bytes()); err != nil {
		return fmt.Errorf("--html %s: %w", path, err)
	}
	return nil
}

// replaceFile writes data to a new file and renames that to path, so that a write which
// fails leaves the old file whole. It follows links, and keeps the old file's mode.
func replaceFile(path string, data []byte) error {
	old, err := os.Stat(path)
	if err == nil && !old.Mode().IsRegular() {
		return os.WriteFile(path, data, 0o666) // A device or a pipe has nothing to lose.
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	if old != nil && old.Mode().Perm()&0o200 == 0 {
		return fs.ErrPermission // A rename would succeed, although the file is read-only.
	}

	tempPath := filepath.Join(filepath.Dir(path), ".lrulab-"+rand.Text())
	temp, err := os.OpenFile(tempPath, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer os.Remove(tempPath) // After the rename there is nothing to remove.
	if old != nil {
		_ = temp.Chmod(old.Mode().Perm()) // Not every file system has modes.
	}
	_, err = temp.Write(data)
	err = errors.Join(err, temp.Sync(), temp.Close())
	if err != nil {
		return err
	}
	return os.Rename(tempPath, path)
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
