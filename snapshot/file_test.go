//go:build unix

package snapshot_test

import (
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/lru/lru/internal/cachetest"
	"github.com/lru/lru/snapshot"
)

// existingSnapshot returns the path of a snapshot of three entries, alone in its folder.
func existingSnapshot(t *testing.T) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "cache")
	if err := snapshot.SaveFile(path, fill(newList[int, int](3), 3)); err != nil {
		t.Fatal(err)
	}
	return path
}

// wantFile checks the number of entries in a snapshot, and of files in its folder.
func wantFile(t *testing.T, path string, entries, files int) {
	t.Helper()
	n, err := snapshot.RestoreFile(path, newList[int, int](9))
	found := cachetest.Must(os.ReadDir(filepath.Dir(path)))
	if n != entries || err != nil || len(found) != files {
		t.Errorf("%d entries, error %v, folder %v; want %d entries and %d files", n, err, found, entries, files)
	}
}

func TestSaveFileReplaces(t *testing.T) {
	path := existingSnapshot(t)
	t.Chdir(filepath.Dir(path))
	cachetest.Must(0, os.Chmod(path, 0o666))
	cachetest.Must(0, os.Symlink("cache", "link"))
	if err := snapshot.SaveFile("link", fill(newList[int, int](5), 5)); err != nil {
		t.Fatal(err)
	}
	wantFile(t, path, 5, 2)
	if mode := cachetest.Must(os.Stat(path)).Mode(); mode != 0o600 {
		t.Errorf("mode %v", mode)
	}
}

func TestSaveFileWritesTheTargetOfADanglingLink(t *testing.T) {
	links, files := t.TempDir(), t.TempDir()
	cachetest.Must(0, os.Symlink("second", links+"/first"))
	cachetest.Must(0, os.Symlink(files+"/cache", links+"/second"))
	cachetest.Must(0, os.Symlink("loop", links+"/loop"))
	if err := snapshot.SaveFile(links+"/first", fill(newList[int, int](5), 5)); err != nil {
		t.Fatal(err)
	}
	wantFile(t, files+"/cache", 5, 1)
	wantFile(t, links+"/first", 5, 3)
	if err := snapshot.SaveFile(links+"/loop", newList[int, int](1)); err == nil || !strings.Contains(err.Error(), "symbolic links") {
		t.Errorf("a loop: %v", err)
	}
}

func TestBadPaths(t *testing.T) {
	dir := t.TempDir()
	c := newList[int, int](1)
	if _, err := snapshot.RestoreFile(dir+"/none", c); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing file: %v", err)
	}
	if err := snapshot.SaveFile(dir+"/none/cache", c); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing folder: %v", err)
	}
	if err := snapshot.SaveFile(dir, c); err == nil || !strings.Contains(err.Error(), "not a regular file") {
		t.Errorf("a folder: %v", err)
	}
}

// failingValue kills the process, or panics, when it is encoded. The zero value is
// saved as a flag, and is never encoded.
type failingValue struct{ Armed, Kill bool }

func (v failingValue) GobEncode() ([]byte, error) {
	if v.Kill {
		_ = syscall.Kill(os.Getpid(), syscall.SIGKILL)
		select {}
	}
	panic("a value that cannot be encoded")
}

func saveEndingWith(path string, last failingValue) error {
	const n = 100_000 // several frames
	c := new(fakeCache[int, failingValue])
	for key := range n {
		c.Add(key, failingValue{})
	}
	c.Add(n, last)
	return snapshot.SaveFile(path, c)
}

func TestPanicLeavesTheOldFile(t *testing.T) {
	path := existingSnapshot(t)
	defer func() {
		if recover() == nil {
			t.Error("no panic")
		}
		wantFile(t, path, 3, 1)
	}()
	_ = saveEndingWith(path, failingValue{Armed: true})
}

// runInChild runs the calling test in a process of its own, which calls do.
func runInChild(t *testing.T, do func(path string)) (path string, err error) {
	t.Helper()
	if path := os.Getenv("SNAPSHOT_PATH"); path != "" {
		do(path)
		t.SkipNow()
	}
	path = existingSnapshot(t)
	child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	child.Env = append(os.Environ(), "SNAPSHOT_PATH="+path)
	out, err := child.CombinedOutput()
	if errors.Is(err, syscall.ENOEXEC) {
		t.Skip("a program under an emulator cannot start itself")
	}
	t.Logf("the child said: %s", out)
	return path, err
}

func TestKillLeavesTheOldFile(t *testing.T) {
	path, err := runInChild(t, func(path string) { _ = saveEndingWith(path, failingValue{Kill: true}) })
	partial := cachetest.Must(filepath.Glob(filepath.Dir(path) + "/.snapshot-*.tmp"))
	if err == nil || !strings.Contains(err.Error(), "killed") || len(partial) != 1 || cachetest.Must(os.Stat(partial[0])).Size() == 0 {
		t.Fatalf("the child was not killed part way: %v, %v", err, partial)
	}
	wantFile(t, path, 3, 2)
}

// A limit on the size of files fails a write part way, as a full disk does.
func TestFullDiskLeavesTheOldFile(t *testing.T) {
	path, err := runInChild(t, func(path string) {
		if err := syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 100_000, Max: 100_000}); err != nil {
			t.Fatal(err)
		}
		if err := snapshot.SaveFile(path, fill(newList[int, int](100_000), 100_000)); !errors.Is(err, syscall.EFBIG) {
			t.Fatalf("got %v", err)
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	wantFile(t, path, 3, 1)
}
