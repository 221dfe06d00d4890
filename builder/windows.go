package builder

import (
	"fmt"
	"io"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/wrap"
	"github.com/sheaf/sheaf/internal/wrap/exe"
)

// readLook checks the options that only a Windows executable has a use for.
func (s *settings) readLook() error {
	if s.Icon != nil {
		if _, err := exe.ParseIcon(s.Icon); err != nil {
			return err
		}
	}
	version, err := exe.ParseVersion(s.ProductVersion)
	if err != nil {
		return err
	}
	if s.Target == WindowsAMD64 {
		s.output.Look = exe.Look{Window: s.GUI, Icon: s.Icon, Publisher: s.Publisher, FileVersion: version, ProductVersion: version}
		return nil
	}
	leaveOut := func(what string, given bool) {
		if given {
			s.warn.Say("the %s is left out: only a Windows executable has one", what)
		}
	}
	leaveOut("icon", s.Icon != nil)
	leaveOut("window", s.GUI)
	leaveOut("publisher", s.Publisher != "")
	leaveOut("product version", s.ProductVersion != "")
	return nil
}

// withoutWindows returns the options without those.
func (o Options) withoutWindows() Options { return o.withLook(exe.Look{}) }

// withLook returns the options with those that ask for a look.
func (o Options) withLook(look exe.Look) Options {
	o.GUI, o.Icon, o.Publisher, o.ProductVersion = look.Window, look.Icon, look.Publisher, look.ProductVersion.String()
	return o
}

// outputFor describes the file for a draft. An app looks like its program, where the options do not say otherwise.
func (s *settings) outputFor(d draft) (wrap.Output, error) {
	output := s.output
	if s.Target != WindowsAMD64 || !d.isApp() {
		return output, nil
	}
	e, _ := container.Resolve(d.files.Entries().Lookup, d.header.App[0], true, nil)
	if e == nil {
		return output, nil // a clone has warned of it
	}
	err := d.files.Find(e.Name).ReadInAnyOrder(func(program io.ReaderAt) error {
		look, err := exe.LookOf(program)
		// One console command among several would be left with nowhere to write.
		look.Window = look.Window && len(d.header.Commands) == 0
		output.Look = output.Look.Over(look)
		return err
	})
	if err != nil {
		return output, fmt.Errorf("%s: %w", e.Name, err)
	}
	return output, nil
}
