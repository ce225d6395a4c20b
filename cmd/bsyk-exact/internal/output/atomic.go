package output

import (
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

// replace fills a file beside path and renames it into place. One implementation serves every platform,
// because renameio has no writer for Windows.
func replace(path string, fill func(*os.File) error) error {
	path, err := followLinks(path)
	if err != nil {
		return err
	}
	temporary, err := createBeside(path)
	if err != nil {
		return err
	}
	if old, err := os.Stat(path); err == nil {
		_ = temporary.Chmod(old.Mode().Perm()) // some file systems have no modes
	}
	if err = fill(temporary); err == nil {
		err = temporary.Sync()
	}
	if closeErr := temporary.Close(); err == nil {
		err = closeErr
	}
	if err != nil {
		os.Remove(temporary.Name())
		return err
	}
	// The result may have taken hours: if only the rename fails, as when Windows has the old file open, keep it.
	if err := os.Rename(temporary.Name(), path); err != nil {
		return fmt.Errorf("%v; the result is kept in %s", errors.Unwrap(err), temporary.Name())
	}
	return nil
}

// probe checks that replace could create its temporary file.
func probe(path string) error {
	path, err := followLinks(path)
	if err != nil {
		return err
	}
	temporary, err := createBeside(path)
	if err != nil {
		return err
	}
	temporary.Close()
	return os.Remove(temporary.Name())
}

// createBeside, unlike os.CreateTemp, leaves the permissions to the umask.
func createBeside(path string) (*os.File, error) {
	directory, _ := filepath.Split(path)
	return os.OpenFile(directory+".bsyk-exact-"+rand.Text()+".tmp", os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

// followLinks finds the file that path leads to, which need not exist, so that a symbolic link survives.
// Paths are not cleaned: after a link, ".." is not the directory that it appears to be.
func followLinks(path string) (string, error) {
	const maxLinks = 40
	for range maxLinks {
		target, err := os.Readlink(path)
		if err != nil {
			return path, nil
		}
		if !filepath.IsAbs(target) {
			directory, _ := filepath.Split(path)
			target = directory + target
		}
		path = target
	}
	return "", errors.New("too many levels of symbolic links")
}
