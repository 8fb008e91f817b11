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

// oldFile returns the path of a snapshot of three entries, alone in its folder.
func oldFile(t *testing.T) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "cache")
	if err := snapshot.SaveFile(path, fill(list[int, int](3), 3)); err != nil {
		t.Fatal(err)
	}
	return path
}

func holds(t *testing.T, path string, entries, files int) {
	t.Helper()
	n, err := snapshot.RestoreFile(path, list[int, int](9))
	if found := cachetest.Must(os.ReadDir(filepath.Dir(path))); n != entries || err != nil || len(found) != files {
		t.Errorf("%d entries, error %v, folder %v; want %d entries and %d files", n, err, found, entries, files)
	}
}

func TestSaveFileReplaces(t *testing.T) {
	path := oldFile(t)
	t.Chdir(filepath.Dir(path))
	if err := errors.Join(os.Chmod(path, 0o666), os.Symlink("cache", "link"), snapshot.SaveFile("link", fill(list[int, int](5), 5))); err != nil {
		t.Fatal(err)
	}
	holds(t, path, 5, 2)
	if mode := cachetest.Must(os.Stat(path)).Mode(); mode != 0o600 {
		t.Errorf("mode %v", mode)
	}
}

func TestSaveFileWritesTheTargetOfADanglingLink(t *testing.T) {
	links, files := t.TempDir(), t.TempDir()
	if err := errors.Join(os.Symlink("second", links+"/first"), os.Symlink(files+"/cache", links+"/second"),
		snapshot.SaveFile(links+"/first", fill(list[int, int](5), 5)), os.Symlink("loop", links+"/loop")); err != nil {
		t.Fatal(err)
	}
	holds(t, files+"/cache", 5, 1)
	holds(t, links+"/first", 5, 3)
	if err := snapshot.SaveFile(links+"/loop", list[int, int](1)); err == nil || !strings.Contains(err.Error(), "symbolic links") {
		t.Errorf("a loop: %v", err)
	}
}

func TestBadPaths(t *testing.T) {
	dir, c := t.TempDir(), list[int, int](1)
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

// mine is a value that ends the saving.
type mine struct{ Armed, Kill bool }

func (m mine) GobEncode() ([]byte, error) {
	if m.Kill {
		_ = syscall.Kill(os.Getpid(), syscall.SIGKILL)
		select {}
	}
	panic("a value that cannot be encoded")
}

func saveUpTo(path string, last mine) error {
	const n = 100_000 // several frames
	c := list[int, mine](n + 1)
	for key := range n {
		c.Add(key, mine{})
	}
	c.Add(n, last)
	return snapshot.SaveFile(path, c)
}

func TestPanicLeavesTheOldFile(t *testing.T) {
	path := oldFile(t)
	defer func() {
		if recover() == nil {
			t.Error("no panic")
		}
		holds(t, path, 3, 1)
	}()
	_ = saveUpTo(path, mine{Armed: true})
}

// inChild runs the calling test in a process of its own, which calls do.
func inChild(t *testing.T, do func(path string)) (path string, err error) {
	t.Helper()
	if path := os.Getenv("SNAPSHOT_PATH"); path != "" {
		do(path)
		t.SkipNow()
	}
	path = oldFile(t)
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
	path, err := inChild(t, func(path string) { _ = saveUpTo(path, mine{Kill: true}) })
	partial := cachetest.Must(filepath.Glob(filepath.Dir(path) + "/.snapshot-*.tmp"))
	if err == nil || !strings.Contains(err.Error(), "killed") || len(partial) != 1 || cachetest.Must(os.Stat(partial[0])).Size() == 0 {
		t.Fatalf("the child was not killed part way: %v, %v", err, partial)
	}
	holds(t, path, 3, 2)
}

// A limit on the size of files fails a write part way, as a full disk does.
func TestFullDiskLeavesTheOldFile(t *testing.T) {
	path, err := inChild(t, func(path string) {
		if err := syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 100_000, Max: 100_000}); err != nil {
			t.Fatal(err)
		}
		if err := snapshot.SaveFile(path, fill(list[int, int](100_000), 100_000)); !errors.Is(err, syscall.EFBIG) {
			t.Fatalf("got %v", err)
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	holds(t, path, 3, 1)
}
