// Command quickhash is sheaf with a passphrase hash that takes milliseconds.
package main

import (
	"os"

	"github.com/sheaf/sheaf/internal/cli"
	"github.com/sheaf/sheaf/internal/encode/ageenc"
)

func main() {
	ageenc.WorkFactor = 10
	os.Exit(cli.Main())
}
