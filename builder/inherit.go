package builder

import (
	"context"
	"errors"
	"slices"

	"github.com/sheaf/sheaf/internal/archive"
	"github.com/sheaf/sheaf/internal/archive/repair"
	"github.com/sheaf/sheaf/internal/wrap/exe"
)

// optionsOf reads back the options that an archive was packed with, as far as a clone keeps them.
func optionsOf(ctx context.Context, source *archive.Archive) (Options, error) {
	c := source.Container()
	o := Options{Title: c.Title, Start: c.StartPage, SiteURL: c.SiteURL, Run: c.Run, License: c.License, Passphrase: source.Passphrase()}
	o.App, o.Commands = commandsOf(&c.Header)
	o.Env, o.Destination = slices.Clone(c.Env), c.Destination
	var recoveryErr error
	o.Recovery, recoveryErr = repair.Percent(ctx, source.Stored())
	look, lookErr := exe.LookOf(source.File())
	return o.withLook(look), errors.Join(recoveryErr, lookErr)
}

// yielding returns the options of a clone without what it has only inherited and cannot keep. Such a thing gives way,
// with a warning where it is lost, whereas the same option would be refused if it had been asked for.
func (o Options) yielding(inherited Options) Options {
	// A command that is kept is not checked here, but taken from the source's header.
	if o.Run == inherited.Run {
		o.Run = ""
	}
	if o.hasAppOf(inherited) {
		o.App, o.Commands = "", nil
	} else if inherited.isApp() && inherited.GUI {
		o.GUI = false // that was the old program's
	}
	if !o.isApp() && slices.Equal(o.Env, inherited.Env) {
		o.Env = nil
	}
	if (o.Target == HTML || o.isApp()) && o.Destination == inherited.Destination {
		o.Destination = ""
	}
	if o.Target == HTML && o.License == inherited.License {
		o.License = ""
	}
	if err := o.output().CheckRoomForRecovery(); err != nil && o.Recovery > 0 && o.Recovery == inherited.Recovery {
		o.Recovery = 0
		if o.Warn != nil {
			o.Warn("the recovery data is left out: " + err.Error())
		}
	}
	return o
}
