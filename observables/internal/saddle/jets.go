package saddle

// jet is a value, and then its derivatives by x, z and w.
type jet[T number] [4]T

// jets is the arithmetic of jets. It leaves out all but the first few derivatives.
type jets[T number] struct {
	arithmetic[T]
	derivatives int
}

func (j jets[T]) add(a, b jet[T]) jet[T] {
	for i := range j.derivatives + 1 {
		a[i] = j.Add(a[i], b[i])
	}
	return a
}

func (j jets[T]) sub(a, b jet[T]) jet[T] {
	for i := range j.derivatives + 1 {
		a[i] = j.Sub(a[i], b[i])
	}
	return a
}

func (j jets[T]) mul(a, b jet[T]) jet[T] {
	product := jet[T]{j.Mul(a[0], b[0])}
	for i := 1; i <= j.derivatives; i++ {
		product[i] = j.Add(j.Mul(a[i], b[0]), j.Mul(a[0], b[i]))
	}
	return product
}

// over divides a constant by a jet.
func (j jets[T]) over(constant T, b jet[T]) jet[T] {
	quotient := jet[T]{j.Quo(constant, b[0])}
	slope := j.Sub(j.whole(0), j.Quo(quotient[0], b[0]))
	for i := 1; i <= j.derivatives; i++ {
		quotient[i] = j.Mul(slope, b[i])
	}
	return quotient
}

// pair is a vector of one site.
type pair[T number] [2]jet[T]

func (j jets[T]) dot(a, b pair[T]) jet[T] { return j.add(j.mul(a[0], b[0]), j.mul(a[1], b[1])) }

func (j jets[T]) apply(rows [2]pair[T], v pair[T]) pair[T] {
	return pair[T]{j.dot(rows[0], v), j.dot(rows[1], v)}
}
