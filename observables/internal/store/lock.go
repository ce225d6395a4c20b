package store

import (
	"errors"
	"syscall"

	"github.com/gofrs/flock"
)

// ErrBusy reports that another process holds a lock.
var ErrBusy = errors.New("is in use by another process")

// LockMode says whom a lock excludes, and whether to wait for them.
type LockMode int

// The modes.
const (
	Shared LockMode = iota
	Exclusive
	Waiting // exclusive
)

// Lock takes a lock that the system releases when the process ends, however it ends. On a file system without
// locks it succeeds: two processes then repeat each other's work, and the checksums still guard the results.
func (f Folder) Lock(name string, mode LockMode) (unlock func(), err error) {
	lock, held := flock.New(f.path(name), flock.SetPermissions(0o666)), true
	switch mode {
	case Shared:
		held, err = lock.TryRLock()
	case Exclusive:
		held, err = lock.TryLock()
	case Waiting:
		err = lock.Lock()
	}
	switch {
	case errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.ENOLCK):
		return func() {}, nil
	case err != nil:
		return nil, err
	case !held:
		return nil, ErrBusy
	}
	return func() { lock.Close() }, nil
}
