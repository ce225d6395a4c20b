package bigmath

// MarshalBinary returns what Ball.AppendBinary appends, so that encoding/gob can store a ball.
func (b Ball) MarshalBinary() ([]byte, error) { return b.AppendBinary(nil) }
