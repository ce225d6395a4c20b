package observables

import (
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"path/filepath"
	"runtime"
	"slices"
	"time"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/store"
	"github.com/bsyk-exact/bsyk/sparse"
	"github.com/bsyk-exact/bsyk/taylor"
)

const resultSuffix, stateSuffix = ".result", ".state"

// pieceRecord is a result file, and the start of a state file, where the state of the part in hand follows it.
type pieceRecord struct {
	Part int            // the part in hand
	Sum  []bigmath.Ball // of the parts before it
	// Kernels did the work so far. An empty name stands for work whose file named none.
	Kernels []sparse.Kernel
}

func (r *pieceRecord) noteKernel(kernel sparse.Kernel) {
	if !slices.Contains(r.Kernels, kernel) {
		r.Kernels = append(r.Kernels, kernel)
	}
}

// pieceWork computes one piece, or takes what the checkpoint has of it.
type pieceWork struct {
	piece
	folder      *folder // may be nil
	hardware    sparse.Hardware
	report      func(fraction float64)
	moreThreads func(wanted int) int // may be nil

	record   pieceRecord
	nextSave time.Time
}

func (w *pieceWork) do(ctx context.Context) ([]bigmath.Ball, error) {
	w.record = pieceRecord{Part: w.index}
	if w.folder == nil {
		return w.evolveParts(ctx, nil)
	}
	stored, err := store.Get[pieceRecord](w.folder.Folder, w.name()+resultSuffix)
	if found, err := w.folder.found(err, "redoing that piece"); found || err != nil {
		if w.record = stored; stored.Sum != nil && stored.Kernels == nil {
			w.record.noteKernel("")
		}
		w.report(1)
		return stored.Sum, err
	}
	state, err := w.folder.Load(w.name() + stateSuffix)
	found, err := w.folder.found(err, "redoing that piece")
	if err != nil {
		return nil, err
	}
	start := time.Now()
	// A guess at the first save, at 200 MB/s, stands in for a measured one.
	w.schedule(time.Duration(w.partPrice(w.index, w.hardware.Kernel).bytes * 5))
	if found {
		err = w.resume(ctx, state)
	}
	if errors.Is(err, taylor.ErrState) {
		w.folder.note(fmt.Sprintf("%s: %v; redoing that piece", filepath.Join(w.folder.Dir, w.name()+stateSuffix), err))
		w.record, found = pieceRecord{Part: w.index}, false
	}
	if !found {
		_, err = w.evolveParts(ctx, nil)
	}
	if err != nil {
		return nil, err
	}
	// Waiting for the disk is not worth it for a piece that is quicker to redo.
	if err := w.save(resultSuffix, found || time.Since(start) > time.Second, nil); err != nil {
		return nil, err
	}
	w.folder.Remove(w.name() + stateSuffix)
	return w.record.Sum, nil
}

func (w *pieceWork) resume(ctx context.Context, state store.Record) error {
	defer state.Close()
	if w.record = (pieceRecord{}); state.Decode(&w.record) != nil {
		return taylor.ErrState
	}
	if w.record.Kernels == nil {
		w.record.noteKernel("")
	}
	_, err := w.evolveParts(ctx, &state)
	return err
}

func (w *pieceWork) evolveParts(ctx context.Context, resume *store.Record) ([]bigmath.Ball, error) {
	stride := len(w.pieces)
	count := float64((w.reduction.parts - w.index + stride - 1) / stride)
	for ; w.record.Part < w.reduction.parts; w.record.Part += stride {
		part := w.record.Part
		if w.reduction.rows(part) == 0 {
			continue
		}
		run := taylor.Run{Hardware: w.hardware, MoreThreads: w.moreThreads, Progress: func(fraction float64) { w.report((float64(part/stride) + fraction) / count) }}
		run.KernelUsed = w.record.noteKernel
		if w.folder != nil {
			run.Checkpoint = func(stopping bool, write func(*gob.Encoder) error) error {
				if !stopping && time.Now().Before(w.nextSave) {
					return nil
				}
				if resume != nil {
					resume.Close() // Windows cannot replace an open file
				}
				return w.save(stateSuffix, true, write)
			}
		}
		if resume != nil {
			run.Resume, resume.Decoder = resume.Decoder, nil
		}
		result, err := w.evolver.evolve(ctx, part, run)
		if err != nil {
			return nil, err
		}
		w.record.Sum = addBalls(w.sumPrec(), w.record.Sum, result)
		// Left alone, the collector would keep a large vector until the next one had been allocated.
		if w.partPrice(part, w.hardware.Kernel).bytes > 64<<20 {
			runtime.GC()
		}
	}
	w.report(1)
	return w.record.Sum, nil
}

func (w *pieceWork) save(suffix string, durable bool, writeRest func(*gob.Encoder) error) error {
	start := time.Now()
	err := w.folder.Save(w.name()+suffix, durable, func(encoder *gob.Encoder) error {
		if err := encoder.Encode(w.record); err != nil || writeRest == nil {
			return err
		}
		return writeRest(encoder)
	})
	if err != nil {
		return fmt.Errorf("cannot save the checkpoint: %w", err)
	}
	w.schedule(time.Since(start))
	return nil
}

func (w *pieceWork) schedule(saveTime time.Duration) {
	w.nextSave = time.Now().Add(max(w.folder.Interval, 50*saveTime))
}

// addBalls adds terms to sum, entry by entry. Either may be nil, for zeros.
func addBalls(prec bigmath.Prec, sum, terms []bigmath.Ball) []bigmath.Ball {
	if sum == nil {
		return terms
	}
	for i, term := range terms {
		sum[i] = prec.Add(sum[i], term)
	}
	return sum
}
