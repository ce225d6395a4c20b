package sparse

import (
	"cmp"
	"context"
	"errors"
	"math/big"
	"sync"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// floatSolver is the plain engine, the twin of flatSolver. It solves with Factors and checks in ball arithmetic.
type floatSolver struct {
	rational Rational
	prec     uint
	threads  int
	matrix   *Band
	factors  []*Factors // by pole
}

func (e *floatSolver) setThreads(threads int) { e.threads = threads }

// eachPole shares the poles among the threads.
func (e *floatSolver) eachPole(ctx context.Context, work func(pole int)) error {
	threads := max(1, min(e.threads, len(e.rational.Poles)))
	inParallel(threads, func(worker int) {
		for pole := worker; pole < len(e.rational.Poles) && ctx.Err() == nil; pole += threads {
			work(pole)
		}
	})
	return ctx.Err()
}

func (e *floatSolver) factor(ctx context.Context, rows *scaledRows) error {
	var failure error
	e.matrix = NewBand(&IntBand{Size: rows.active, Offsets: rows.Offsets, Row: func(dst []big.Int, i int) {
		entries, err := rows.read(i)
		failure = cmp.Or(failure, err)
		for d := range entries {
			dst[d].Set(&entries[d])
		}
	}})
	if failure != nil {
		return failure
	}
	for i := range e.matrix.entries {
		e.matrix.entries[i].SetMantExp(&e.matrix.entries[i], rows.scale.Exponent)
	}
	e.factors = make([]*Factors, len(e.rational.Poles))
	if err := e.eachPole(ctx, func(pole int) {
		z := e.rational.Poles[pole]
		e.factors[pole], _ = e.matrix.Factor(z.Re.Mid(), z.Im.Mid(), e.prec)
	}); err != nil {
		return err
	}
	for _, f := range e.factors {
		if f == nil {
			return errors.New("sparse: a shifted matrix is singular")
		}
	}
	return nil
}

func (e *floatSolver) solve(ctx context.Context, x, next fixedVector, watched []int) (Pass, error) {
	prec, size := bigmath.Prec(e.prec+32), x.rows()
	right, sums := make([]big.Float, size), [2][]bigmath.Ball{make([]bigmath.Ball, size), make([]bigmath.Ball, size)}
	for i := range right {
		right[i].Copy(x.at(i).Float())
	}
	pass := newPass(len(watched), len(e.factors))
	var mutex sync.Mutex
	err := e.eachPole(ctx, func(pole int) {
		w := e.solution(pole, right)
		residual := e.residual(prec, e.rational.Poles[pole], w, right)
		mutex.Lock()
		defer mutex.Unlock()
		pass.Residual = pass.Residual.Max(residual)
		for i, row := range watched {
			pass.Solutions[i][pole] = w[row]
		}
		for f, weight := range []bigmath.Complex{e.rational.Check[pole], e.rational.Next[pole]} {
			for i := range w {
				sums[f][i] = prec.Add(sums[f][i], prec.Sub(prec.Mul(weight.Re, w[i].Re), prec.Mul(weight.Im, w[i].Im)))
			}
		}
	})
	for i := range right {
		pass.Defect = pass.Defect.Max(prec.Sub(bigmath.Exact(&right[i]), sums[0][i]).Abs())
		pass.Rounding = pass.Rounding.Max(sums[1][i].Rad().Add(next.unit()))
		if !next.at(i).SetFloat(sums[1][i].Mid()) {
			pass.Rounding = unbounded
		}
	}
	return pass, err
}

func newPass(rows, poles int) Pass {
	pass := Pass{Solutions: make([][]bigmath.Complex, rows)}
	for i := range pass.Solutions {
		pass.Solutions[i] = make([]bigmath.Complex, poles)
	}
	return pass
}

func (e *floatSolver) solution(pole int, right []big.Float) []bigmath.Complex {
	re, im, w := make([]big.Float, len(right)), make([]big.Float, len(right)), make([]bigmath.Complex, len(right))
	e.factors[pole].Solve(re, im, right)
	for i := range w {
		w[i] = bigmath.Complex{Re: bigmath.Exact(&re[i]), Im: bigmath.Exact(&im[i])}
	}
	return w
}

func (e *floatSolver) residual(prec bigmath.Prec, z bigmath.Complex, w []bigmath.Complex, right []big.Float) (largest bigmath.Mag) {
	for i := range w {
		r, row := prec.ComplexMul(z, w[i]), e.matrix.row(i)
		r.Re = prec.Sub(r.Re, bigmath.Exact(&right[i]))
		for d, offset := range e.matrix.offsets {
			if row[d].Sign() != 0 {
				r = prec.ComplexSub(r, prec.ComplexScale(w[i+offset], bigmath.Exact(&row[d])))
			}
		}
		largest = largest.Max(r.Abs())
	}
	return largest
}
