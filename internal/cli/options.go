package cli

import (
	"cmp"
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"github.com/sheaf/sheaf/builder"
)

// declare adds the flags that pack, clone and a list edit all have. Each sets one of the builder's options.
func (f *optionFlags) declare(cmd *cobra.Command) {
	type options = builder.Options
	f.cmd = cmd
	inGroup(cmd, groupFiles, func() {
		f.list("exclude", "leave out what matches `GLOB`, at any depth if it has no slash; may be repeated", func(o *options) *[]string { return &o.Exclude })
	})
	inGroup(cmd, groupDocuments, func() {
		f.text("title", "name the archive `TEXT`", func(o *options) *string { return &o.Title })
		f.text("start", "open the reader and the server at `PAGE`", func(o *options) *string { return &o.Start })
		f.text("site-url", "take links under `URL` to mean the packed files (default from the canonical links)", func(o *options) *string { return &o.SiteURL })
		f.toggle("searchable", "keep the text of PDFs, e-books and office documents for search (default true for html, and a clone keeps what it has)",
			func(o *options, on bool) { o.Searchable = &on })
		f.list("no-search", "keep what matches `GLOB` out of the results of search; may be repeated", func(o *options) *[]string { return &o.NoSearch })
	})
	inGroup(cmd, groupPrograms, func() {
		f.text("app", "make a single-file app, which becomes the packed `PROGRAM`; in arguments after it, {app} is its folder", func(o *options) *string { return &o.App })
		f.list("command", "make the app several commands, each `NAME=PROGRAM`, chosen by a link's name or the first argument; may be repeated",
			func(o *options) *[]string { return &o.Commands })
		f.list("env", "give the app the variable `NAME=VALUE`, where {app} is its folder and {old} the caller's value; may be repeated",
			func(o *options) *[]string { return &o.Env })
		// An empty value takes a clone's list away.
		isEmpty := func(item string) bool { return item == "" }
		f.whenGiven("command", func(o *options) { o.Commands = slices.DeleteFunc(slices.Clone(o.Commands), isEmpty) })
		f.whenGiven("env", func(o *options) { o.Env = slices.DeleteFunc(slices.Clone(o.Env), isEmpty) })
		f.text("destination", "offer to install into `DIR`, which may start with ~ or a variable", func(o *options) *string { return &o.Destination })
		f.text("run", "make an installer, which runs `COMMAND` among the extracted files", func(o *options) *string { return &o.Run })
		f.file("license", "ask consent to the text of `FILE` before extracting", errors.New("the licence is empty"),
			func(o *options, text []byte) { o.License = string(text) })
	})
	inGroup(cmd, groupWindows, func() {
		f.toggle("gui", "give a Windows executable a window, for those who double-click it", func(o *options, on bool) { o.GUI = on })
		f.text("publisher", "name `TEXT` as the publisher of a Windows executable", func(o *options) *string { return &o.Publisher })
		f.text("product-version", "give a Windows executable a `VERSION`, such as 1.2.3", func(o *options) *string { return &o.ProductVersion })
		f.file("icon", "give a Windows executable the icon in `FILE`.ico", nil, func(o *options, icon []byte) { o.Icon = icon })
	})
	inGroup(cmd, groupProtection, func() {
		cmd.Flags().BoolVar(&f.encrypt, "encrypt", false, "encrypt it with a new passphrase, which is asked for twice")
		f.whenGiven("encrypt", func(o *options) { o.Passphrase = cmp.Or(f.passphrase, o.Passphrase) })
		cmd.Flags().StringVar(&f.keyName, "sign", "", "sign it with the private SSH `KEY`, or with the one in the agent whose .pub file that is")
		f.whenGiven("sign", func(o *options) { o.Signer = f.signer })
		recovery := new(percentage)
		cmd.Flags().Var(recovery, "recovery", "add `PERCENT` of data by which 'sheaf repair' can undo as much damage")
		f.whenGiven("recovery", func(o *options) { o.Recovery = float64(*recovery) })
	})
	inGroup(cmd, groupCoding, func() {
		addChoiceOption(f, "level", "the `LEVEL`: quickest to pack, quickest to download and extract, or smallest", builder.Default, func(o *options) *builder.Level { return &o.Level }, "fast", "default", "best")
		addChoiceOption(f, "codec", "the `CODEC` for text", builder.Phrase, func(o *options) *builder.Codec { return &o.Codec }, "phrase", "classic")
		addChoiceOption(f, "blobs", "the `CODEC` for all but text", builder.Auto, func(o *options) *builder.Blobs { return &o.Blobs }, "auto", "zstd", "xz", "store")
	})
}
