package saddle

import (
	"math"
	"math/big"
)

// Seconds guesses the time of At, apart from the ladder that all ages share. Its constants are fitted to runs.
//
// A step multiplies series whose order, and whose number of digits, both grow as the bits. So it costs their fourth
// power, or only the third while m stands still.
func (p *Problem) Seconds(exactAge *big.Rat, bits int) float64 {
	const (
		fixed        = 8e-4   // seconds
		perAge       = 1.5e-3 // of each half, for the search in float64
		perDigit     = 7.5e-6 // of a coefficient
		perDigitPair = 7e-8   // of a coefficient
		perProduct   = 8e-9   // of two digits of two coefficients
		linearShare  = 0.3    // of the work, if only q = 2 is left
		softPerAge   = 0.75   // bits, once a saddle waits beside a fixed point
		bitsPerDigit = 27.0
	)
	age := toFloat(exactAge)
	soft := 0
	if p.scrambles() && !p.isEarly(age) {
		soft = min(int(softPerAge*age), mostSoftBits)
	}
	working := float64(p.workingBits(age, bits+p.smallBits(exactAge), soft))
	order := 2 + working/p.bitsPerOrder(exactAge)
	digits := 2 + working/bitsPerDigit

	perCoefficient := digits*perDigit + digits*digits*perDigitPair
	isStill := p.isHalf() && p.isEarly(age)
	searching := fixed + perAge*age*float64(p.halves())
	switch {
	case !p.scrambles():
		perCoefficient *= linearShare
		searching *= linearShare
	case !isStill:
		perCoefficient += p.products() * order * digits * digits * perProduct
	}
	return searching + float64(p.halves()*p.provedSteps(age))*order*perCoefficient
}

// isEarly guesses whether an age is before the transition, or before the bend that unequal parts have in its place.
func (p *Problem) isEarly(age float64) bool {
	q := float64(p.couplings[len(p.couplings)-1].Q)
	switch p.kind {
	case AC:
		return age < 0.75*q
	case AD:
		return age < 1.6/p.pace()
	}
	return age < 0.375*q
}

// bitsPerOrder guesses how fast the terms of a step shrink.
func (p *Problem) bitsPerOrder(exactAge *big.Rat) float64 {
	const atUnitLength, perWeakening = 4.2, 2.6
	age := toFloat(exactAge)
	shortening := halvingsBelowOne(exactAge) + math.Log2(float64(p.provedSteps(age))/(2*p.pace()))
	bits := atUnitLength + shortening
	if p.kind != AD && p.isEarly(age) { // The field is then a power of means that are well below 1.
		bits += perWeakening * float64(p.couplings[0].Q-2) * toFloat(p.share)
	}
	return bits
}

// products guesses the products of two series in a step, in units that give q = 4 about 1.6.
func (p *Problem) products() float64 {
	const perSquaring = 0.6
	products := 1.0
	for _, c := range p.couplings {
		products += perSquaring * math.Log2(float64(c.Q)/2)
	}
	return products
}

// halves guesses how many halves of a path are integrated. One is enough if reversal keeps the saddle.
func (p *Problem) halves() int {
	if p.kind == AC || p.kind == AD && p.isHalf() {
		return 1
	}
	return 2
}
