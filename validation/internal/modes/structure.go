package modes

import (
	"errors"
	"fmt"
)

// CheckTransformation confirms that C/√8 is unitary and takes the a-mode X_r and U(0) to the b-mode ones.
func CheckTransformation() error {
	return checkTransformation(matrixC)
}

func checkTransformation(c matrix) error {
	var eight matrix
	for i := range eight {
		eight[i][i] = 8
	}
	switch {
	case c.adjoint().times(c) != eight:
		return errors.New("the matrix C/√8 is not unitary")
	case aPairs.in(c) != bPairs:
		return errors.New("the matrix C does not take the a-mode X_r to the b-mode ones")
	case c.adjoint().apply(initialInA) != initialInB:
		return errors.New("the matrix C does not take the a-mode U(0) to the b-mode one")
	}
	return nil
}

// CheckConservation confirms that the b-mode H of n fermions keeps n12, n34, n56 and n78 on every Fock state.
func CheckConservation(n, q int) error {
	return checkConservation(&bPairs, n, q)
}

func checkConservation(x *pairs, n, q int) error {
	h := newHamiltonian(n, q)
	for monomial := range everyMonomial(n, modeCount) {
		for image := range h.column(x, monomial) {
			if image.conserved() != monomial.conserved() {
				return fmt.Errorf("the Hamiltonian takes the occupations %v to %v", monomial, image)
			}
		}
	}
	return nil
}

func (o occupation) conserved() [4]int8 {
	return [4]int8{o[0] + o[1], o[2] + o[3], o[4] + o[5], o[6] + o[7]}
}

// everyMonomial has a term for each way to put n bosons in the first few modes.
func everyMonomial(n, modes int) polynomial {
	var sum form
	for i := range modes {
		sum[i] = 1
	}
	return state{powers: []power{{sum, n}}}.expand()
}
