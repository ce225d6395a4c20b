// Command bsyk-exact prints observables of the Brownian SYK model with every digit proved correct.
// docs/commands.md is its manual.
package main

import (
	"os"

	"github.com/bsyk-exact/bsyk/cmd/bsyk-exact/internal/app"
)

func main() {
	os.Exit(app.Main(os.Args[1:]))
}
