package snapshot

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"syscall"

	"github.com/lru/lru"
)

// SaveFile is like [Save], but writes a file that only its owner can read. It
// replaces the file atomically and durably: if it fails, or the process is killed, path
// still holds a whole snapshot. That is the old one, unless only the last step failed,
// which syncs the folder. A killed process can leave a file named .snapshot-*.tmp
// beside it, which is safe to delete. If path is a symbolic link, SaveFile writes
// its target, even one that does not exist yet.
func SaveFile[K comparable, V any](path string, c lru.Cache[K, V]) error {
	err := replaceFile(path, func(w io.Writer) error { return save(w, c) })
	if err != nil {
		return fmt.Errorf("snapshot %s: %w", path, err)
	}
	return nil
}

// RestoreFile is like [Restore], but reads a file. If the file does not exist, the
// error matches [io/fs.ErrNotExist]. It too holds the whole snapshot in memory.
func RestoreFile[K comparable, V any](path string, c lru.Cache[K, V]) (restored int, err error) {
	f, err := os.Open(path)
	if err != nil {
		return 0, fmt.Errorf("snapshot: %w", err)
	}
	defer f.Close()
	blocks, err := decodeBlocks[K, V](f)
	if err != nil {
		return 0, fmt.Errorf("snapshot %s: %w", path, err)
	}
	return addBlocks(blocks, c), nil
}

// replaceFile lets write fill a temporary file, and then renames that to path.
func replaceFile(path string, write func(io.Writer) error) error {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return errors.New("not a regular file")
	}
	path, err := followLinks(path)
	if err != nil {
		return err
	}
	// filepath.Dir would clean away a ".." that follows a link, and name another folder.
	dir, _ := filepath.Split(path)
	dir = cmp.Or(dir, ".")
	f, err := os.CreateTemp(dir, ".snapshot-*.tmp")
	if err != nil {
		return err
	}
	defer os.Remove(f.Name()) // After the rename there is nothing to remove.
	defer f.Close()
	if err := write(f); err != nil {
		return err
	}
	if err := f.Sync(); err != nil {
		return err
	}
	if err := f.Close(); err != nil {
		return err
	}
	if err := os.Rename(f.Name(), path); err != nil {
		return err
	}
	return syncDir(dir)
}

// followLinks returns the name that path leads to. Unlike [filepath.EvalSymlinks],
// it does not need that file to exist.
func followLinks(path string) (string, error) {
	for range 255 {
		if info, err := os.Lstat(path); err != nil || info.Mode()&os.ModeSymlink == 0 {
			return path, nil //nolint:nilerr // It is not a link, and writing to it will report any other problem.
		}
		target, err := os.Readlink(path)
		if err != nil {
			return "", err
		}
		if !filepath.IsAbs(target) {
			dir, _ := filepath.Split(path)
			target = dir + target
		}
		path = target
	}
	return "", errors.New("too many levels of symbolic links")
}

// syncDir makes a rename durable, on the systems that can sync a folder.
func syncDir(dir string) error {
	if runtime.GOOS == "windows" {
		return nil
	}
	d, err := os.Open(dir)
	if err != nil {
		return err
	}
	defer d.Close()
	err = d.Sync()
	if errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL) {
		return nil
	}
	return err
}
