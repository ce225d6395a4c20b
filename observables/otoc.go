package observables

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/bsyk-exact/bsyk/bigmath"
)

// OTOC is the correlator F = tr[A(t)·B·A(t)·B]/tr 1 of two Majorana strings that share P sites. A has N sites of its
// own and B has M, as in the paper's (p, n, m). Its first value is F.
type OTOC struct {
	P, N, M int
	// Anticommutator adds the value C = tr[{A(t), B}†·{A(t), B}]/(2·tr 1), which is 1 + F for single fermions.
	Anticommutator bool
	// RescaledLog adds, last, the value ln(1 + F) + ln N, with the N of the model. It is -inf where F = −1.
	RescaledLog bool
}

// problem evolves the operator that is closer to the empty or the full string: F is symmetric in the two.
func (o OTOC) problem(m Model) (problem, error) {
	if min(o.P, o.N, o.M) < 0 || max(o.P, o.N, o.M) > m.N || o.P+o.N > m.N-o.M {
		return nil, &InputError{"pnm", fmt.Sprintf("%d,%d,%d", o.P, o.N, o.M), fmt.Sprintf("p, n and m must be at least 0, and p+n+m at most N = %d", m.N)}
	}
	a, b := o.P+o.N, o.P+o.M
	if min(a, m.N-a) < min(b, m.N-b) {
		a, b = b, a
	}
	p := &otocProblem{Model: m, b: b, operators: []operator{{a, o.P}}, asked: []otocColumn{{kind: correlator}}}
	if o.Anticommutator {
		p.asked = append(p.asked, otocColumn{kind: anticommutator})
	}
	if o.RescaledLog {
		p.asked = append(p.asked, otocColumn{kind: rescaledLog})
	}
	return p, nil
}

// otocProblem has one linear output for each operator A: the mean E of (−1)^|S∩B| over the strings S that A becomes.
// The operators need the same evolutions, of one B.
type otocProblem struct {
	Model
	b         int
	operators []operator
	asked     []otocColumn
}

// operator is a string, with the number of sites that it shares with B.
type operator struct{ size, shared int }

type otocColumn struct {
	operator int
	kind     columnKind
}

type columnKind int

const (
	correlator columnKind = iota
	anticommutator
	rescaledLog
)

func (p *otocProblem) model() Model { return p.Model }

func (p *otocProblem) name() string {
	return fmt.Sprintf("otoc %s b=%d operators=%v columns=%v", p.Model.name(), p.b, p.operators, p.asked)
}

// family is the same for problems whose operators lie in the same blocks.
func (p *otocProblem) family() string {
	block := p.operators[0].size
	if p.Q > 2 {
		block %= p.stride()
	}
	return fmt.Sprintf("otoc %s b=%d block=%d constant=%t", p.Model.name(), p.b, block, p.constant())
}

func (p *otocProblem) absorb(other problem) {
	o := other.(*otocProblem)
	index := slices.Index(p.operators, o.operators[0])
	if index < 0 {
		index, p.operators = len(p.operators), append(p.operators, o.operators[0])
	}
	for _, column := range o.asked {
		p.asked = append(p.asked, otocColumn{index, column.kind})
	}
}

func (p *otocProblem) outputs() int { return len(p.operators) }

func (p *otocProblem) columns() int { return len(p.asked) }

// constant is true if A or B cannot move. For q < N any other A reaches all strings of its size, of both signs.
func (p *otocProblem) constant() bool { return p.frozen(p.operators[0].size) || p.frozen(p.b) }

// signs returns s and s′ with F = s·E and C = 1 + s′·E. A string of size a squares to (−1)^(a(a−1)/2), and A
// commutes with B up to (−1)^(ab + shared).
func (p *otocProblem) signs(o operator) (correlator, anticommutator int64) {
	exchange := signOf(o.size % 2 * p.b)
	return int64(signOf(o.size/2+p.b/2) * exchange), int64(exchange)
}

func (p *otocProblem) values(prec bigmath.Prec, means []bigmath.Ball) []bigmath.Ball {
	values, one := make([]bigmath.Ball, len(p.asked)), bigmath.Int(1)
	for i, column := range p.asked {
		sign, exchange := p.signs(p.operators[column.operator])
		switch mean := means[column.operator]; column.kind {
		case correlator:
			values[i] = prec.MulInt(mean, sign)
		case anticommutator:
			values[i] = prec.Add(one, prec.MulInt(mean, exchange))
		case rescaledLog:
			values[i] = prec.Log(prec.MulInt(prec.Add(one, prec.MulInt(mean, sign)), int64(p.N)))
		}
	}
	return values
}

func (p *otocProblem) exact(ctx context.Context, t Time, digits int) ([]string, error) {
	texts, one := make([]string, len(p.asked)), wholeInt(1)
	for i, column := range p.asked {
		o := p.operators[column.operator]
		mean := wholeInt(signOf(o.shared))
		if t.infinite && !p.constant() {
			mean = p.stationaryParity(o.size, p.b)
		}
		sign, exchange := p.signs(o)
		f := mean.Mul(wholeInt(int(sign)))
		switch column.kind {
		case correlator:
			texts[i] = f.Round(digits)
		case anticommutator:
			texts[i] = one.Add(mean.Mul(wholeInt(int(exchange)))).Round(digits)
		case rescaledLog:
			var err error
			if texts[i], err = roundLog(ctx, one.Add(f).Mul(wholeInt(p.N)), digits); err != nil {
				return nil, err
			}
		}
	}
	return texts, nil
}

func roundLog(ctx context.Context, x bigmath.Fraction, digits int) (string, error) {
	if x.Num.Sign() == 0 {
		return "-inf", nil
	}
	return bigmath.Decide(ctx, digits, func(prec bigmath.Prec) bigmath.Ball { return prec.LogFraction(x) })
}

func wholeInt(n int) bigmath.Fraction { return whole(big.NewInt(int64(n))) }

func (p *otocProblem) stationaryCost() price {
	return p.parityCost(p.operators[0].size, p.b, len(p.asked))
}

// extraBits allows for the late decay of F, and for C and the logarithm, which start near zero.
func (p *otocProblem) extraBits(t Time) float64 {
	logAge, logN := p.log2Age(t), math.Log2(float64(p.N))
	early, late := 0.0, 0.0
	if slices.ContainsFunc(p.asked, func(c otocColumn) bool { return c.kind != correlator }) {
		early = max(0, logN+max(0, -logAge)-2)
	}
	if p.Q == p.N { // E = ±exp(−2·age)
		late = 2 * math.Exp2(min(logAge, 40)) * math.Log2E
	}
	if p.mixes() {
		late = max(0, math.Exp2(min(logAge, 40))*math.Log2E-logN/2)
		if even := p.b%2 == 0 && p.operators[0].size%2 == 0; even {
			late = min(2*late, float64(p.N))
		} else if p.stride() == 4 {
			late = min(late, float64(p.N))
		}
		// Two long operators lose each other site by site, down to the overlap of two random strings.
		a, b := float64(min(p.operators[0].size, p.N-p.operators[0].size)), min(p.b, p.N-p.b)
		late += min(log2Binomial(p.N, b), float64(b-1)*math.Exp2(min(logAge, 40))*math.Log2E) * min(1, 3*a/float64(p.N))
	}
	return max(early, late)
}
