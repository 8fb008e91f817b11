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

// SaveFile is [Save] to a file that only its owner can read. It replaces the file
// atomically and durably: after a failure or a kill the old one is whole. A kill
// can leave a file named .snapshot-*.tmp beside it, which may be deleted. If path
// is a symbolic link, its target is written, even one that does not exist yet.
func SaveFile[K comparable, V any](path string, c lru.Cache[K, V]) error {
	if err := replace(path, func(w io.Writer) error { return save(w, c) }); err != nil {
		return fmt.Errorf("snapshot %s: %w", path, err)
	}
	return nil
}

// RestoreFile is [Restore] from a file. If there is none, the error matches
// [io/fs.ErrNotExist].
func RestoreFile[K comparable, V any](path string, c lru.Cache[K, V]) (restored int, err error) {
	f, err := os.Open(path)
	if err != nil {
		return 0, fmt.Errorf("snapshot: %w", err)
	}
	defer f.Close()
	blocks, err := decode[K, V](f)
	if err != nil {
		return 0, fmt.Errorf("snapshot %s: %w", path, err)
	}
	return add(blocks, c), nil
}

func replace(path string, write func(io.Writer) error) error {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return errors.New("not a regular file")
	}
	path, err := followLinks(path)
	if err != nil {
		return err
	}
	dir, _ := filepath.Split(path) // Dir would clean away a ".." after a link
	dir = cmp.Or(dir, ".")
	f, err := os.CreateTemp(dir, ".snapshot-*.tmp")
	if err != nil {
		return err
	}
	defer os.Remove(f.Name()) // it is gone already if all went well
	defer f.Close()
	if err := write(f); err != nil {
		return err
	}
	if err := cmp.Or(f.Sync(), f.Close()); err != nil {
		return err
	}
	if err := os.Rename(f.Name(), path); err != nil {
		return err
	}
	return syncDir(dir)
}

// followLinks returns the name that path leads to, which need not exist.
func followLinks(path string) (string, error) {
	for range 255 {
		if info, err := os.Lstat(path); err != nil || info.Mode()&os.ModeSymlink == 0 {
			return path, nil //nolint:nilerr // it is no link, and writing will show what else is wrong
		}
		target, err := os.Readlink(path)
		if err != nil {
			return "", err
		}
		if dir, _ := filepath.Split(path); !filepath.IsAbs(target) {
			target = dir + target
		}
		path = target
	}
	return "", errors.New("too many levels of symbolic links")
}

// syncDir makes a rename durable, where the system has a way to.
func syncDir(dir string) error {
	if runtime.GOOS == "windows" {
		return nil
	}
	d, err := os.Open(dir)
	if err != nil {
		return err
	}
	defer d.Close()
	if err := d.Sync(); !errors.Is(err, errors.ErrUnsupported) && !errors.Is(err, syscall.EINVAL) {
		return err
	}
	return nil
}
