package saddle

import "github.com/bsyk-exact/bsyk/bigmath"

// matrix holds three columns.
type matrix[T number] [3][3]T

func cross[T number](a arithmetic[T], u, v [3]T) (product [3]T) {
	for i := range product {
		j := (i + 1) % 3
		k := (i + 2) % 3
		product[i] = a.Sub(a.Mul(u[j], v[k]), a.Mul(u[k], v[j]))
	}
	return product
}

func dot[T number](a arithmetic[T], u, v [3]T) T {
	return a.Add(a.Add(a.Mul(u[0], v[0]), a.Mul(u[1], v[1])), a.Mul(u[2], v[2]))
}

func (m matrix[T]) determinant(a arithmetic[T]) T { return dot(a, m[0], cross(a, m[1], m[2])) }

// inverseRows returns the rows of the inverse.
func (m matrix[T]) inverseRows(a arithmetic[T]) (rows [3][3]T) {
	determinant := m.determinant(a)
	for i := range rows {
		for j, cofactor := range cross(a, m[(i+1)%3], m[(i+2)%3]) {
			rows[i][j] = a.Quo(cofactor, determinant)
		}
	}
	return rows
}

func applyRows[T number](a arithmetic[T], rows [3][3]T, v [3]T) [3]T {
	return [3]T{dot(a, rows[0], v), dot(a, rows[1], v), dot(a, rows[2], v)}
}

func unitVector[T number](a arithmetic[T], axis int) (v [3]T) {
	v[axis] = a.whole(1)
	return v
}

func (m matrix[T]) row(i int) [3]T { return [3]T{m[0][i], m[1][i], m[2][i]} }

func (m matrix[T]) apply(a arithmetic[T], v [3]T) [3]T {
	return applyRows(a, [3][3]T{m.row(0), m.row(1), m.row(2)}, v)
}

// largest bounds the maximum norm.
func largest(v [3]bigmath.Ball) bigmath.Mag { return v[0].Abs().Max(v[1].Abs()).Max(v[2].Abs()) }

// midpoints drops the radii.
func midpoints(v [3]bigmath.Ball) [3]bigmath.Ball {
	for i, x := range v {
		v[i] = bigmath.Exact(x.Mid())
	}
	return v
}

// nearInverse returns the exact rows of a matrix near the inverse.
func nearInverse(a balls, m matrix[bigmath.Ball]) [3][3]bigmath.Ball {
	rows := m.inverseRows(a)
	for i, row := range rows {
		rows[i] = midpoints(row)
	}
	return rows
}
