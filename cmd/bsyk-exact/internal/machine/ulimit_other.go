//go:build !linux

package machine

const ulimitMemory = 0
