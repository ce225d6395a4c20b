package engine

import (
	"context"
	"encoding/gob"
	"errors"
	"runtime"
	"time"

	"github.com/bsyk-exact/bsyk/bigmath"
	"github.com/bsyk-exact/bsyk/observables/internal/checkpoint"
	"github.com/bsyk-exact/bsyk/sparse"
	"github.com/bsyk-exact/bsyk/taylor"
)

// pieceWork computes one piece, or takes what the checkpoint has of it.
type pieceWork struct {
	piece
	folder      *checkpoint.Folder // may be nil
	hardware    sparse.Hardware
	report      func(fraction float64)
	moreThreads func(wanted int) int // may be nil

	record   checkpoint.Piece
	nextSave time.Time
}

const (
	saveTimePerByte = 5 * time.Nanosecond // stands in until a save has been timed
	workPerSave     = 50                  // in units of the time that the save takes
)

func (w *pieceWork) do(ctx context.Context) (err error) {
	if w.folder == nil {
		w.record.Part = w.index
		return w.evolveSystems(ctx, nil)
	}
	var found bool
	if w.record, found, err = w.folder.Result(w.name()); found || err != nil {
		w.report(1)
		return err
	}
	start := time.Now()
	w.schedule(time.Duration(w.route.Price(w.index, w.hardware.Kernel).Bytes) * saveTimePerByte)
	state, err := w.folder.State(w.name(), &w.record)
	if state != nil {
		err = w.evolveSystems(ctx, state)
		state.Close()
	}
	if errors.Is(err, taylor.ErrState) {
		w.folder.Reject(w.name(), err)
		state, err = nil, nil
	}
	if state == nil && err == nil {
		w.record = checkpoint.Piece{Part: w.index}
		err = w.evolveSystems(ctx, nil)
	}
	if err != nil {
		return err
	}
	// Waiting for the disk is not worth it for a piece that is quicker to redo.
	return w.folder.SaveResult(w.name(), w.record, state != nil || time.Since(start) > time.Second)
}

func (w *pieceWork) evolveSystems(ctx context.Context, resume *checkpoint.State) error {
	stride := len(w.pieces)
	count := float64((w.Systems - w.index + stride - 1) / stride)
	for ; w.record.Part < w.Systems; w.record.Part += stride {
		system := w.record.Part
		run := taylor.Run{Hardware: w.hardware, MoreThreads: w.moreThreads, KernelUsed: w.record.NoteKernel}
		run.Progress = func(fraction float64) { w.report((float64(system/stride) + fraction) / count) }
		if w.folder != nil {
			run.Checkpoint = func(stopping bool, write func(*gob.Encoder) error) error {
				if !stopping && time.Now().Before(w.nextSave) {
					return nil
				}
				if resume != nil {
					resume.Close() // Windows cannot replace an open file
				}
				defer func(start time.Time) { w.schedule(time.Since(start)) }(time.Now())
				return w.folder.SaveState(w.name(), w.record, write)
			}
		}
		if resume != nil {
			run.Resume, resume.Decoder = resume.Decoder, nil
		}
		result, err := w.route.Evolve(ctx, system, Run{run, &w.record.Storage})
		if err != nil {
			return err
		}
		w.record.Sum, w.record.Storage = addBalls(w.sumPrec(), w.record.Sum, result), ""
		// Left alone, the collector would keep a large vector until the next one had been allocated.
		if w.route.Price(system, w.hardware.Kernel).Bytes > 64<<20 {
			runtime.GC()
		}
	}
	w.report(1)
	return nil
}

func (w *pieceWork) schedule(saveTime time.Duration) {
	w.nextSave = time.Now().Add(max(w.folder.Interval, workPerSave*saveTime))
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
