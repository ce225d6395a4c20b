package saddle

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"
	"sync"
)

// ladder follows the branches of saddles through fixed ages, its rungs. So the saddle that is taken at an age does not
// depend on which other ages are asked for.
type ladder struct {
	mutex sync.Mutex
	rungs []rung
}

type rung struct {
	age      float64
	branches []branch
}

// branch is a root with its motion.
type branch struct {
	root
	// velocity is in the coordinates of chart.
	velocity [3]float64
}

// chart gives coordinates in which a late saddle moves in a straight line.
func chart(m [3]float64) [3]float64 {
	return [3]float64{math.Log(m[0]), math.Log(m[1]), m[2] / (m[0] * m[1])}
}

// after predicts the middle, for an age that differs by so much.
func (b branch) after(change float64) [3]float64 {
	c := chart(b.middle)
	x := math.Exp(c[0] + change*b.velocity[0])
	z := math.Exp(c[1] + change*b.velocity[1])
	return [3]float64{x, z, (c[2] + change*b.velocity[2]) * x * z}
}

// firstRung has the one saddle of age 0, where g is the identity and F does not depend on m.
func (p *Problem) firstRung() rung {
	s, _, _ := p.shootRoughly([3]float64{}, nil, 0)
	middle := [3]float64{-s.residual[0] / 2, -s.residual[1] / 2, -s.residual[2] / 2}
	s, _, _ = p.shootRoughly(middle, nil, 0)
	return rung{0, []branch{{root: p.newRoot(p.standard(middle), s)}}}
}

// nextRung follows each branch, and then looks for new ones unless the lowest has settled.
func (p *Problem) nextRung(last rung) rung {
	const leastGap, gapPerAge = 0.25, 0.08
	gap := max(leastGap, gapPerAge*last.age) / math.Sqrt(p.pace())
	g := gathering{Problem: p, age: last.age + gap}
	velocities := map[int][3]float64{}
	followed := last.branches
	if p.hasSettled(last) {
		followed = followed[:1]
	}
	for _, b := range followed {
		index, ok := g.follow(b, last.age)
		if ok && index != unstable {
			velocities[index] = velocityOf(b.root, g.roots[index], gap)
		}
	}
	if p.scrambles() && !p.hasSettled(last) || len(g.roots) == 0 {
		g.scatter()
	}

	next := rung{age: g.age}
	for index, r := range g.roots {
		next.branches = append(next.branches, branch{r, velocities[index]})
	}
	slices.SortStableFunc(next.branches, func(a, b branch) int { return cmp.Compare(a.density, b.density) })
	return next
}

// follow takes a branch from another age to that of the gathering, in small steps if a single one fails.
func (g *gathering) follow(b branch, age float64) (index int, ok bool) {
	const mostFailures = 12
	part := 1.0 // of the way that is left
	for failures := 0; failures < mostFailures; {
		change := part * (g.age - age)
		if part == 1 {
			index, ok = g.add(b.after(change))
		} else {
			b, ok = g.step(b, age, change)
		}
		switch {
		case !ok:
			part /= 2
			failures++
		case part == 1:
			return index, true
		default:
			age += change
			part = min(1, 2*part)
		}
	}
	return 0, false
}

// step moves a branch by a change of age. If that fails, it returns the branch as it was.
func (p *Problem) step(b branch, age, change float64) (branch, bool) {
	r, ok := p.solve(b.after(change), age+change)
	if !ok || change == 0 {
		return b, false
	}
	return branch{r, velocityOf(b.root, r, change)}, true
}

func velocityOf(from, to root, change float64) (velocity [3]float64) {
	before, after := chart(from.middle), chart(to.middle)
	for i := range velocity {
		velocity[i] = (after[i] - before[i]) / change
	}
	return velocity
}

// scatter starts from points between the two fixed points, x = 1 and z = 1, beside which a late saddle waits.
func (g *gathering) scatter() {
	const high = 0.95
	var tried [][3]float64
	for _, low := range []float64{0.05, 0.2, 0.5} {
		for _, start := range [][3]float64{{low, high, 0}, {high, low, 0}} {
			if g.kind != AC {
				start[2] = low / 2
			}
			start = g.standard(start)
			if !slices.Contains(tried, start) {
				tried = append(tried, start)
				g.add(start)
			}
		}
	}
}

// hasSettled reports whether the lowest saddle waits so near a fixed point that no other will overtake it.
func (p *Problem) hasSettled(r rung) bool {
	const near = 0.03
	return len(r.branches) > 0 && r.branches[0].middle[0] < near && p.scrambles()
}

// rungsAround returns the last rung that is not past an age, and the next.
func (p *Problem) rungsAround(ctx context.Context, age float64) ([]rung, error) {
	l := &p.ladder
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.rungs == nil {
		l.rungs = []rung{p.firstRung()}
	}
	for l.rungs[len(l.rungs)-1].age <= age {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		l.rungs = append(l.rungs, p.nextRung(l.rungs[len(l.rungs)-1]))
	}
	next := sort.Search(len(l.rungs), func(i int) bool { return l.rungs[i].age > age })
	return l.rungs[next-1 : next+1], nil
}

// rootsAt lists the saddles at an age, lowest first. A branch that is born between two rungs comes from the later one.
func (p *Problem) rootsAt(ctx context.Context, age float64) ([]root, error) {
	rungs, err := p.rungsAround(ctx, age)
	if err != nil {
		return nil, err
	}
	g := gathering{Problem: p, age: age}
	for _, r := range slices.Backward(rungs) {
		for _, b := range r.branches {
			g.follow(b, r.age)
		}
	}
	slices.SortStableFunc(g.roots, func(a, b root) int { return cmp.Compare(a.density, b.density) })
	return g.roots, nil
}
