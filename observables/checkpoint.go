package observables

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"sync"
	"time"

	"github.com/bsyk-exact/bsyk/observables/internal/store"
)

// Checkpoint makes a computation resumable. The same queries, digits, method and exponential pick up where the
// last call stopped, on any kernel and any number of threads. docs/formats.md describes the files.
type Checkpoint struct {
	Dir string // created if need be; empty for no checkpoint
	// Description is the caller's own account of the request, which CheckpointDescription returns.
	Description string
	// Interval is the least time between two saves of one evolution. Saves that are slow come less often, so that
	// they take about 2% of the time. The state is also saved when the context ends.
	Interval time.Duration
	// Note, if set, is told about damaged files, one call at a time.
	Note func(message string)
}

// Shard is one of Count shares of a computation, with Index counted from 0. The zero value is the whole of it.
type Shard struct{ Index, Count int }

// manifest says whose folder this is.
type manifest struct {
	Fingerprint string
	Description string
	Shards      int // how the work was last divided; 0 if it never was
}

const manifestName = "manifest"

// CheckpointDescription returns the Description with which a checkpoint was started.
func CheckpointDescription(dir string) (string, error) {
	m, err := store.Get[manifest](store.Folder(dir), manifestName)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return "", &InputError{Reason: dir + " holds no checkpoint"}
	case errors.Is(err, store.ErrDamaged):
		return "", fmt.Errorf("%w; run the command or one of its shards again to mend it", err)
	}
	return m.Description, err
}

// folder is an open checkpoint.
type folder struct {
	store.Folder
	Checkpoint
	manifest  manifest
	unlock    []func()
	noteMutex sync.Mutex
}

func digest(text string) string { return fmt.Sprintf("%.12x", sha256.Sum256([]byte(text))) }

// fingerprint identifies the request. It rests on the names of the problems, so those are part of the format.
func (j *job) fingerprint() string {
	sum := sha256.New()
	fmt.Fprintln(sum, j.opts.Digits, j.opts.Method, j.opts.Exponential)
	for _, t := range j.tasks {
		fmt.Fprintln(sum, t.problem.name())
	}
	for _, a := range j.answers {
		fmt.Fprintln(sum, a.task.index, a.first, a.times)
	}
	return fmt.Sprintf("%x", sum.Sum(nil))
}

// openFolder claims this process's share of the folder, and returns the first round as the folder has it.
// A whole run excludes everybody else. A shard excludes its own twin, whole runs, and shards of another count.
func (j *job) openFolder(fresh round) (r round, err error) {
	f := &folder{Folder: store.Folder(j.opts.Checkpoint.Dir), Checkpoint: j.opts.Checkpoint}
	j.folder, f.manifest = f, manifest{Fingerprint: j.fingerprint(), Description: f.Description}
	if err := os.MkdirAll(f.Dir, 0o777); err != nil {
		return r, f.refuse(err)
	}
	endSetup, err := f.Lock("setup.lock", store.Waiting)
	if err != nil {
		return r, f.refuse(err)
	}
	defer endSetup()
	if err := f.readManifest(); err != nil {
		return r, err
	}
	if j.merging {
		if r, err = j.storedRound(fresh, 1); err != nil {
			return r, err
		}
		if err := f.checkComplete(r); err != nil {
			return r, err
		}
	}
	if err := f.claim(j.opts.Shard); err != nil {
		return r, f.refuse(err)
	}
	if !j.merging {
		if r, err = j.storedRound(fresh, 1); err != nil {
			return r, err
		}
	}
	// Writing it every time also shows at once whether the folder can be written.
	if err := store.Put(f.Folder, manifestName, f.manifest); err != nil {
		return r, f.refuse(err)
	}
	return r, nil
}

func (f *folder) refuse(err error) error {
	if path, ok := errors.AsType[*fs.PathError](err); ok {
		err = fmt.Errorf("cannot be used: %w", path.Err)
	}
	return &InputError{"checkpoint", f.Dir, err.Error()}
}

var errOtherRequest = errors.New("belongs to another request; choose another folder, or delete this one")

func (f *folder) readManifest() error {
	old, err := store.Get[manifest](f.Folder, manifestName)
	if found, err := f.found(err, "writing it again"); !found {
		return err
	}
	if old.Fingerprint != f.manifest.Fingerprint || old.Description != f.Description {
		return f.refuse(errOtherRequest)
	}
	f.manifest = old
	return nil
}

// found sorts the error of a load. A damaged file is reported, with its remedy, and counts as absent.
func (f *folder) found(err error, remedy string) (bool, error) {
	switch {
	case errors.Is(err, store.ErrDamaged):
		f.note(err.Error() + "; " + remedy)
		return false, nil
	case errors.Is(err, fs.ErrNotExist):
		return false, nil
	case errors.Is(err, store.ErrTooNew):
		return false, f.refuse(err)
	}
	return err == nil, err
}

func (f *folder) note(message string) {
	f.noteMutex.Lock()
	defer f.noteMutex.Unlock()
	if f.Note != nil {
		f.Note(message)
	}
}

func (f *folder) claim(shard Shard) error {
	const everything = "run.lock"
	if shard.Count == 0 {
		return f.hold(everything, store.Exclusive)
	}
	if shard.Count != f.manifest.Shards {
		unlock, err := f.Lock(everything, store.Exclusive)
		if err != nil {
			return err
		}
		unlock()
		f.manifest.Shards = shard.Count
	}
	if err := f.hold(everything, store.Shared); err != nil {
		return err
	}
	return f.hold(fmt.Sprintf("shard-%d.lock", shard.Index), store.Exclusive)
}

func (f *folder) hold(name string, mode store.LockMode) error {
	unlock, err := f.Lock(name, mode)
	if err == nil {
		f.unlock = append(f.unlock, unlock)
	}
	return err
}

func (f *folder) close() {
	for i := 0; f != nil && i < len(f.unlock); i++ {
		f.unlock[i]()
	}
}
