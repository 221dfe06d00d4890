package format

import (
	"slices"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/info"
)

// Totals counts entries. A symbolic link is not a file.
type Totals struct {
	Files   int64 `json:"files"`
	Folders int64 `json:"folders"`
	Links   int64 `json:"links"`
	// Pages are those of the text files.
	Pages int64 `json:"pages"`
	// Bytes is the size of the files once extracted.
	Bytes int64 `json:"original_bytes"`
}

// Description is the answer of [Archive.Describe]. As JSON, it is what the info command prints.
type Description struct {
	// Format is the version of the container's format.
	Format int    `json:"format"`
	Title  string `json:"title"`
	// Run is an installer's command, and App an app's program with its arguments.
	Run string   `json:"run"`
	App []string `json:"app,omitempty"`
	// Commands are an app's named commands, each with its program and arguments. Env holds its variables, as NAME=VALUE.
	Commands map[string][]string `json:"commands,omitempty"`
	Env      []string            `json:"env,omitempty"`
	// Libraries is the folder of those that were added to an app, and Destination the folder that an installer offers.
	Libraries   string `json:"libraries,omitempty"`
	Destination string `json:"destination,omitempty"`
	// Base describes the edition that an update was made against.
	Base    string `json:"base,omitempty"`
	License string `json:"license"`
	// Partial is set in a clone that holds a part of another archive.
	Partial bool `json:"partial"`
	Totals
	// ContainerBytes leaves out the executable or the page around the container. TotalBytes is the size of the whole file.
	ContainerBytes int64         `json:"container_bytes"`
	TotalBytes     int64         `json:"total_bytes"`
	Records        []RecordTotal `json:"records"`
}

// RecordTotal counts the container's records of one type.
type RecordTotal struct {
	Type  int    `json:"type"`
	Name  string `json:"name"`
	Count int64  `json:"count"`
	Bytes int64  `json:"bytes"`
}

// Describe says what the archive holds and where its bytes go. It reads and verifies every record, but decodes no file,
// so an update needs no base.
func (a *Archive) Describe() (*Description, error) {
	c := a.inner().Container()
	var tally container.Tally
	if err := c.CheckRecords(&tally); err != nil {
		return nil, err
	}
	entries, err := a.inner().Entries()
	if err != nil {
		return nil, err
	}
	d := &Description{
		Format: container.Version, Title: c.Title, Run: c.Run, App: slices.Clone(c.App), Base: c.BaseName, License: c.License,
		Partial: c.Partial, Totals: Totals(info.Total(entries)), ContainerBytes: c.End - c.Start, TotalBytes: a.inner().File().Size(),
	}
	d.Env, d.Libraries, d.Destination = slices.Clone(c.Env), c.Libraries, c.Destination
	if len(c.Commands) > 0 {
		d.Commands = map[string][]string{}
	}
	for _, command := range c.Commands {
		words := container.CommandWords(command)
		d.Commands[words[0]] = words[1:]
	}
	for t, total := range tally {
		if total.Records > 0 {
			d.Records = append(d.Records, RecordTotal{t, container.TypeName(container.Type(t)), total.Records, total.Bytes})
		}
	}
	return d, nil
}
