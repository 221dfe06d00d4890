package cli

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/crypto/ssh"

	"github.com/sheaf/sheaf/builder"
)

// optionFlags turns flags into changes of the builder's options. Only a flag that was given changes anything,
// so that a clone keeps the rest from its source.
type optionFlags struct {
	cmd     *cobra.Command
	changes []optionChange
	files   []*optionFile

	encrypt    bool
	passphrase string
	keyName    string
	signer     ssh.Signer
	// wantsPlain says that a plain output was asked for, whatever passphrase was given.
	wantsPlain bool
}

type optionChange struct {
	flag  string
	apply func(*builder.Options)
}

// optionFile is a file that a flag names. An empty name stands for none.
type optionFile struct {
	name    string
	content []byte
	ifEmpty error
}

func (f *optionFlags) whenGiven(flag string, apply func(*builder.Options)) {
	f.changes = append(f.changes, optionChange{flag, apply})
}

func (f *optionFlags) text(flag, usage string, field func(*builder.Options) *string) {
	value := f.cmd.Flags().String(flag, "", usage)
	f.whenGiven(flag, func(o *builder.Options) { *field(o) = *value })
}

func (f *optionFlags) list(flag, usage string, field func(*builder.Options) *[]string) {
	values := f.cmd.Flags().StringArray(flag, nil, usage)
	f.whenGiven(flag, func(o *builder.Options) { *field(o) = *values })
}

func (f *optionFlags) toggle(flag, usage string, set func(*builder.Options, bool)) {
	on := f.cmd.Flags().Bool(flag, false, usage)
	f.whenGiven(flag, func(o *builder.Options) { set(o, *on) })
}

// file adds a flag whose option is the content of a file. If ifEmpty is not nil, it refuses a file with none.
func (f *optionFlags) file(flag, usage string, ifEmpty error, set func(*builder.Options, []byte)) {
	file := &optionFile{ifEmpty: ifEmpty}
	f.cmd.Flags().StringVar(&file.name, flag, "", usage)
	f.files = append(f.files, file)
	f.whenGiven(flag, func(o *builder.Options) { set(o, file.content) })
}

func addChoiceOption[Value ~string](f *optionFlags, flag, usage string, value Value, field func(*builder.Options) *Value, choices ...string) {
	addChoiceFlag(f.cmd, &value, flag, usage, choices...)
	f.whenGiven(flag, func(o *builder.Options) { *field(o) = value })
}

// fileNames returns those of the files that the flags read, which the output must not replace.
func (f *optionFlags) fileNames() (names []string) {
	for _, file := range f.files {
		names = append(names, file.name)
	}
	return append(names, f.keyName)
}

// firstGiven returns the name of a flag that was given, or "".
func (f *optionFlags) firstGiven() string {
	for _, change := range f.changes {
		if f.cmd.Flags().Changed(change.flag) {
			return change.flag
		}
	}
	return ""
}

// read reads the files and the passphrase that the flags ask for, once the archives are open. It returns all the changes.
func (f *optionFlags) read(from *passphrases) (adjust func(*builder.Options), err error) {
	for _, file := range f.files {
		if file.name == "" {
			continue
		}
		file.content, err = os.ReadFile(file.name)
		if err != nil {
			return nil, err
		}
		if len(file.content) == 0 && file.ifEmpty != nil {
			return nil, fmt.Errorf("%s: %w", file.name, file.ifEmpty)
		}
	}
	if f.cmd.Flags().Changed("sign") {
		f.signer, err = loadSigner(f.keyName)
		if err != nil {
			return nil, err
		}
	}
	if !f.wantsPlain {
		f.passphrase, err = from.forOutput(f.encrypt)
	}
	return func(o *builder.Options) {
		for _, change := range f.changes {
			if f.cmd.Flags().Changed(change.flag) {
				change.apply(o)
			}
		}
	}, err
}
