package saddle

import (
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
	number   int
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

// leadsTo guesses whether a root that was reached from a branch is on it. A jump to another says nothing of its motion.
func (b branch) leadsTo(r root, change float64) bool {
	const jump = 0.2
	return r.isWaiting() || distance(b.after(change), r.middle) < jump
}

// firstRung has the one saddle of age 0, where g is the identity and F does not depend on m.
func (p *Problem) firstRung() rung {
	s, _, _ := p.shootRoughly([3]float64{}, nil, 0)
	middle := [3]float64{-s.residual[0] / 2, -s.residual[1] / 2, -s.residual[2] / 2}
	s, _, _ = p.shootRoughly(middle, nil, 0)
	return rung{branches: []branch{{root: p.newRoot(p.standard(middle), s)}}}
}

// nextRung follows each branch, and then looks for new ones unless it has the latest.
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
		if ok && index != unstable && b.leadsTo(g.roots[index], gap) {
			velocities[index] = velocityOf(b.root, g.roots[index], gap)
		}
	}
	// At a large q the rungs are close, and a new branch lives long before it is the lowest.
	next := rung{number: last.number + 1, age: g.age}
	isDue := p.scrambles() && next.number%int(math.Ceil(p.pace()/2)) == 0
	if len(g.roots) == 0 || isDue && !slices.ContainsFunc(g.roots, root.isWaiting) {
		g.scatter()
	}
	g.probe()

	for index, r := range g.roots {
		next.branches = append(next.branches, branch{r, velocities[index]})
	}
	slices.SortStableFunc(next.branches, func(a, b branch) int { return byDensity(a.root, b.root) })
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

// isWaiting reports whether a saddle waits beside the fixed point z = 1, as the latest branch does.
func (r root) isWaiting() bool {
	const near = 0.03
	return r.middle[0] < near
}

// hasSettled reports whether the lowest saddle is on the latest branch, so that no other will overtake it.
func (p *Problem) hasSettled(r rung) bool {
	return len(r.branches) > 0 && r.branches[0].isWaiting() && p.scrambles()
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

// steepest is the most that a density changes in a unit of age. Its slope is −H, and a path has |w| ≤ x and |z| ≤ 1.
func (p *Problem) steepest() float64 {
	slope := 0.0
	for _, c := range p.couplings {
		slope += toFloat(c.Weight) / float64(2*c.Q)
	}
	return slope
}

// rootsAt lists the saddles that may be the lowest at an age, lowest first. A branch that is born between two rungs
// comes from the later one.
func (p *Problem) rootsAt(ctx context.Context, age float64) ([]root, error) {
	rungs, err := p.rungsAround(ctx, age)
	if err != nil {
		return nil, err
	}
	g := gathering{Problem: p, age: age}
	for _, r := range slices.Backward(rungs) {
		for _, b := range r.branches {
			if b.density-p.steepest()*math.Abs(age-r.age) < g.lowest()+densityNoise {
				g.follow(b, r.age)
			}
		}
	}
	g.probe()

	// No density passes the plateau. If all do, the lowest saddle was missed, and no other may stand in for it.
	ceiling := p.Plateau(64).Density.Float64() + densityNoise
	if p.kind == AD { // At q = 2 it falls to its plateau.
		ceiling = math.Ln2/2 + densityNoise
	}
	roots := slices.DeleteFunc(g.roots, func(r root) bool { return r.density > ceiling })
	slices.SortStableFunc(roots, byDensity)
	return roots, nil
}
