// Command bsyk-exact prints observables of the Brownian SYK model with every digit proved correct.
// docs/commands.md is its manual.
package main

import "os"

func main() {
	os.Exit(execute(os.Args[1:]))
}
