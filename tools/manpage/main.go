// Manpage writes the manual pages of the sheaf command, from its help, into the folder that it is given.
package main

import (
	"log"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"
	"github.com/spf13/pflag"

	"github.com/sheaf/sheaf/internal/cli"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: go run ./tools/manpage FOLDER")
	}
	if err := write(os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func write(folder string) error {
	root := cli.Root()
	for _, cmd := range append(root.Commands(), root) {
		quoteMarkdown(cmd)
	}
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return err
	}
	return doc.GenManTree(root, &doc.GenManHeader{Section: "1", Source: "sheaf", Manual: "User Commands"}, folder)
}

// quoteMarkdown keeps the help as it reads in a terminal: the generator takes it for Markdown.
func quoteMarkdown(cmd *cobra.Command) {
	quote := strings.NewReplacer("*", `\*`, "_", `\_`, "<", `\<`)
	cmd.Long = quote.Replace(cmd.Long)
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		_, usage := pflag.UnquoteUsage(flag)
		flag.Usage = quote.Replace(usage)
	})
}
