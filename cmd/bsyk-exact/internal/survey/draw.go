package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
)

// request is the words of a command line.
type request struct {
	words string
	// looks is how dear it would seem to a user: the sum of the decimal logarithms of N, the latest time past 1, the
	// count of times, the digits and q.
	looks float64
}

// kinds lists what is drawn, each as often as it stands here. The range of N reaches past what takes seconds.
var kinds = []func(*drawer){
	(*drawer).halves, (*drawer).halves, (*drawer).bipartition, (*drawer).regions, (*drawer).smallRegions,
	(*drawer).page, (*drawer).page, (*drawer).smallPage,
	(*drawer).otoc, (*drawer).otoc, (*drawer).otoc, (*drawer).longOTOC, (*drawer).size, (*drawer).distribution,
	(*drawer).formFactor, (*drawer).spectrum, (*drawer).density, (*drawer).closedForm,
}

// draw gives the same requests for a seed, and a larger count only adds to them.
func draw(seed uint64, count int) []request {
	requests := make([]request, count)
	for i := range requests {
		d := drawer{Rand: rand.New(rand.NewPCG(seed, uint64(i)))}
		kinds[i%len(kinds)](&d)
		requests[i] = request{words: strings.Join(d.words, " "), looks: d.looks}
	}
	return requests
}

// drawer builds one request.
type drawer struct {
	*rand.Rand
	words []string
	looks float64
}

func (d *drawer) add(format string, values ...any) {
	d.words = append(d.words, fmt.Sprintf(format, values...))
}

func (d *drawer) oneIn(n int) bool { return d.IntN(n) == 0 }

func (d *drawer) pick(choices ...string) string { return choices[d.IntN(len(choices))] }

// spread is uniform in the logarithm, and has two digits.
func (d *drawer) spread(low, high float64) float64 {
	exact := low * math.Pow(high/low, d.Float64())
	rounded, _ := strconv.ParseFloat(fmt.Sprintf("%.1e", exact), 64)
	return rounded
}

func (d *drawer) whole(low, high float64) int64 { return int64(math.Round(d.spread(low, high))) }

func (d *drawer) even(low, high float64) int64 { return 2 * d.whole(low/2, high/2) }

// dear counts a value towards the looks.
func (d *drawer) dear(value int64) int64 {
	d.looks += math.Log10(float64(value))
	return value
}

func (d *drawer) command(name string, leastN, mostN float64) (n int64) {
	n = d.dear(d.even(leastN, mostN))
	d.add("%s -N %d", name, n)
	return n
}

func (d *drawer) digits(most float64) { d.add("--digits %d", d.dear(d.whole(4, most))) }

// model is q = 4 half the time, as most requests are.
func (d *drawer) model() {
	switch d.IntN(6) {
	case 0, 1:
		d.add("-q %d", d.dear(d.even(2, 12)))
	case 2:
		high := d.dear(d.even(4, 6))
		d.add("--mix %d:%g,%d:%g", high-2, d.spread(1e-3, 1), high, d.spread(1e-3, 1))
	default:
		d.dear(4)
	}
}

func (d *drawer) times(earliest, latest float64) {
	last := d.spread(earliest, latest)
	d.looks += max(0, math.Log10(last))
	if d.oneIn(2) {
		d.add("-t %g", last)
		return
	}
	d.add("-t %s:%.2g:%g:%d", d.pick("lin", "log"), last/d.spread(2, 1000), last, d.dear(d.whole(2, 200)))
}

// evolution adds what all evolving commands take. Most times are those of scrambling, and the rest are extreme.
func (d *drawer) evolution() {
	d.model()
	if d.oneIn(3) {
		d.times(1e-6, 1e6)
	} else {
		d.times(0.1, 100)
	}
	d.digits(150)
}

func (d *drawer) noise() {
	if d.oneIn(3) {
		d.add("--noise %g", d.spread(1e-6, 10))
	}
}

func (d *drawer) halves() {
	d.command("entropy", 50, 3e4)
	d.evolution()
}

func (d *drawer) bipartition() {
	n := d.command("entropy", 50, 2e4)
	d.add("--lbar %d", d.whole(float64(n)/20, float64(n)/2))
	d.evolution()
}

func (d *drawer) regions() { d.anyRegions(d.command("entropy", 50, 1e4), math.Inf(1)) }

func (d *drawer) smallRegions() { d.anyRegions(d.command("entropy", 1e3, 1e12), 30) }

func (d *drawer) anyRegions(n int64, mostInA float64) {
	half := float64(n / 2)
	a := d.whole(1, min(mostInA, half))
	c := d.whole(1, half)
	d.add("--regions %d,%d,%d", a, c, d.Int64N(min(a, c)+1))
	if d.oneIn(3) {
		d.add("--mutual")
	}
	d.evolution()
}

func (d *drawer) page() {
	n := d.command("page", 50, 5e4)
	if d.oneIn(2) {
		d.add("--region %d", d.even(float64(n)/20, float64(n)/2))
	}
	d.evolution()
}

func (d *drawer) smallPage() {
	d.command("page", 100, 1e12)
	d.add("--region %d", d.even(2, 40))
	d.evolution()
}

func (d *drawer) otoc() {
	d.command("otoc", 100, 1e18)
	d.add("--pnm %s", d.pick("xy", "xy", "xx", "0,2,2", "1,2,3"))
	d.noise()
	d.evolution()
}

func (d *drawer) longOTOC() {
	third := float64(d.command("otoc", 50, 1e5) / 3)
	d.add("--pnm %d,%d,%d", d.whole(1, third), d.whole(1, third), d.whole(1, third))
	d.noise()
	d.evolution()
}

func (d *drawer) size() {
	d.command("size", 100, 1e18)
	d.add("--initial %d", d.whole(1, 20))
	d.noise()
	d.evolution()
}

func (d *drawer) distribution() {
	d.command("size --distribution", 50, 2e4)
	d.evolution()
}

func (d *drawer) formFactor() {
	d.command("form-factor", 100, 1e9)
	d.evolution()
}

func (d *drawer) spectrum() {
	d.command("spectrum", 100, 1e6)
	d.add("--sector %d --parity %s --count %d", d.IntN(4), d.pick("even", "odd"), d.whole(1, 20))
	d.model()
	d.digits(150)
}

func (d *drawer) density() {
	part := d.pick("N/2", "N/3", "N/10", "N/1000")
	name := d.pick("density --lbar", "density --lbar", "page --region", "transitions --lbar")
	d.add("limit %s %s", name, part)
	d.model()
	if !strings.HasPrefix(name, "transitions") {
		d.times(0.01, 20)
	}
	d.digits(150)
}

func (d *drawer) closedForm() {
	if d.oneIn(2) {
		d.command("haar --lbar all", 100, 1e5)
	} else {
		d.command("limit scaling", 100, 1e18)
		d.times(0.1, 100)
	}
	d.digits(1000)
}
