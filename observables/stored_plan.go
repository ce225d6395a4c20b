package observables

import (
	"fmt"
	"slices"

	"github.com/bsyk-exact/bsyk/observables/internal/store"
)

// planRecord pins every choice that stored results depend on. So shards on different machines agree, and a later
// release, with other heuristics, can finish what an earlier one began.
type planRecord struct {
	Fingerprint string
	Batches     []batchRecord
}

type batchRecord struct {
	Task        int
	Times       []string
	Bits        float64
	Method      Method
	Exponential Exponential
	Parts       int
	First, Last int     // the moments that a Taylor series keeps
	Pieces      []int64 // the weight of each
}

func planName(round int) string { return fmt.Sprintf("plan-%d", round) }

// storedRound returns the round with this number as the folder has it, after saving the fresh one if it has none.
func (j *job) storedRound(fresh round, number int) (round, error) {
	f, name := j.folder, planName(number)
	record, err := store.Get[planRecord](f.Folder, name)
	found, err := f.found(err, "planning again")
	if err != nil {
		return fresh, err
	}
	if !found {
		if record, err = recordRound(fresh, f.manifest.Fingerprint); err != nil {
			return fresh, err
		}
		if err := store.Put(f.Folder, name, record); err != nil {
			return fresh, f.refuse(err)
		}
	}
	if record.Fingerprint != f.manifest.Fingerprint {
		return fresh, f.refuse(errOtherRequest)
	}
	fresh.batches = nil
	for _, stored := range record.Batches {
		b := j.rebuild(stored)
		if b == nil {
			return fresh, f.refuse(fmt.Errorf("holds a %s that does not fit the request", name))
		}
		fresh.batches = append(fresh.batches, b)
	}
	return fresh, nil
}

func recordRound(r round, fingerprint string) (planRecord, error) {
	record := planRecord{Fingerprint: fingerprint}
	for _, b := range r.batches {
		stored := batchRecord{Task: b.task, Bits: b.bits, Method: b.reduction.method, Exponential: b.evolver.name(), Parts: b.reduction.parts, Pieces: b.pieces}
		for _, t := range b.times {
			stored.Times = append(stored.Times, t.String())
		}
		if e, ok := b.evolver.(*seriesEvolver); ok {
			series, err := e.newSeries()
			if err != nil {
				return record, err
			}
			stored.First, stored.Last = series.Terms()
		}
		record.Batches = append(record.Batches, stored)
	}
	return record, nil
}

// rebuild returns nil if the record does not describe a batch of this job.
func (j *job) rebuild(record batchRecord) *batch {
	times, err := ParseTimes(record.Times...)
	if err != nil || len(times) == 0 || len(record.Pieces) == 0 || record.Task < 0 || record.Task >= len(j.tasks) {
		return nil
	}
	t, rows := j.tasks[record.Task], make([]*row, len(times))
	for i, time := range times {
		rows[i] = t.byTime[time]
	}
	batches := candidates(t.problem, rows, times, record.Bits, Options{Method: record.Method, Exponential: record.Exponential})
	if len(batches) != 1 || slices.Contains(rows, nil) {
		return nil
	}
	b := batches[0]
	if b.reduction.withParts != nil {
		b.reduction = b.reduction.withParts(record.Parts)
	}
	if b.reduction.parts != record.Parts {
		return nil
	}
	b.useExponential(record.Exponential)
	if e, ok := b.evolver.(*seriesEvolver); ok {
		e.goal.First, e.goal.Last = record.First, record.Last
	}
	b.task, b.pieces = record.Task, record.Pieces
	b.key = digest(fmt.Sprintln(j.folder.manifest.Fingerprint, record.Task, record.Times, record.Bits, record.Method,
		record.Exponential, record.Parts, record.First, record.Last, len(record.Pieces)))
	return b
}
