// Sheaf packs documents into one file that opens itself. Run "sheaf help" for its commands.
package main

import (
	"os"

	"github.com/sheaf/sheaf/internal/cli"
	"github.com/sheaf/sheaf/internal/cli/heaptune"
)

func main() {
	heaptune.Collector()
	os.Exit(cli.Main())
}
