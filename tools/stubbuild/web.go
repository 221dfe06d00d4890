package main

import (
	"encoding/json"
	"errors"
	"strconv"
	"strings"

	"github.com/evanw/esbuild/pkg/api"

	"github.com/sheaf/sheaf/internal/wrap/variant"
	"github.com/sheaf/sheaf/tools/stubbuild/tightgzip"
)

const webSource = "stub/web/"

// The reader may add 160 KiB to plain documents, and 224 KiB with every decoder. The tests of package htmlpage hold
// those sums, in which the gzipped parts take 54/47 of their size. These budgets show which part has grown.
const (
	bootBudget, shellBudget, decoderBudget = 5 << 10, 52 << 10, 82 << 10
	// A variant with more than the codecs of plain documents may pass that.
	fullShellBudget, fullDecoderBudget = 60 << 10, 120 << 10
)

// webTargets returns the parts of the web reader, with a decoder for each variant.
func webTargets() []target {
	targets := []target{
		{"web-boot.js", bootBudget, func(t *toolchain) (*built, error) {
			// These are the scripts that stand in the page as they are, one on each line.
			boot, noBoot := t.bundle("boot.js", nil)
			probe, noProbe := t.bundle("probe.js", nil)
			return &built{file: []byte(boot + "\n" + probe)}, errors.Join(noBoot, noProbe)
		}},
		{"web-shell.js.gz", shellBudget, func(t *toolchain) (*built, error) { return t.buildShell(false) }},
		{"web-shell-all.js.gz", fullShellBudget, func(t *toolchain) (*built, error) { return t.buildShell(true) }},
	}
	for _, v := range variant.For("web") {
		decoder := target{v.WebFile(), decoderBudget, func(t *toolchain) (*built, error) {
			b, err := t.linkWasm("stub/wasm", linking(v))
			if err == nil {
				b.file, err = t.tightlyGzipped(splitModule(b.file)...)
			}
			return b, err
		}}
		if !v.IsPlain() {
			decoder.budget = fullDecoderBudget
		}
		targets = append(targets, decoder)
	}
	return targets
}

// buildShell bundles the shell, with the script that it starts in each sandbox as a string.
// Only the shell with all in it opens other files, and plays films as they come.
func (t *toolchain) buildShell(hasAll bool) (*built, error) {
	define := map[string]string{"HAS_ALL": strconv.FormatBool(hasAll)}
	frame, err := t.bundle("frame/main.js", define)
	if err != nil {
		return nil, err
	}
	quoted, err := json.Marshal(frame)
	if err != nil {
		return nil, err
	}
	define["FRAME_SOURCE"] = string(quoted)
	shell, err := t.bundle("shell/main.js", define)
	if err != nil {
		return nil, err
	}
	file, err := t.tightlyGzipped([]byte(shell))
	return &built{file: file}, err
}

func (t *toolchain) tightlyGzipped(parts ...[]byte) ([]byte, error) {
	var inputs []string
	for _, part := range parts {
		inputs = append(inputs, string(part))
	}
	return t.encoded("tightgzip", func() []byte { return tightgzip.Compress(parts...) }, inputs...)
}

// bundle joins a module and its imports into one minified script. HTML and CSS are imported as text.
func (t *toolchain) bundle(entry string, define map[string]string) (string, error) {
	result := api.Build(api.BuildOptions{
		EntryPoints: []string{t.path(webSource + entry)}, Define: define,
		Bundle: true, Format: api.FormatIIFE,
		MinifyWhitespace: true, MinifyIdentifiers: true, MinifySyntax: true,
		Loader: map[string]api.Loader{".html": api.LoaderText},
		Plugins: []api.Plugin{{Name: "css", Setup: func(build api.PluginBuild) {
			build.OnLoad(api.OnLoadOptions{Filter: `\.css$`}, loadCSS)
		}}},
	})
	if err := complaints(result); err != nil {
		return "", err
	}
	return strings.TrimSpace(string(result.OutputFiles[0].Contents)), nil
}

func loadCSS(args api.OnLoadArgs) (api.OnLoadResult, error) {
	result := api.Build(api.BuildOptions{EntryPoints: []string{args.Path}, Bundle: true, MinifyWhitespace: true, MinifySyntax: true})
	if err := complaints(result); err != nil {
		return api.OnLoadResult{}, err
	}
	return api.OnLoadResult{Contents: new(string(result.OutputFiles[0].Contents)), Loader: api.LoaderText}, nil
}

func complaints(result api.BuildResult) error {
	if all := append(result.Errors, result.Warnings...); len(all) > 0 {
		return errors.New(strings.Join(api.FormatMessages(all, api.FormatMessagesOptions{}), ""))
	}
	return nil
}
