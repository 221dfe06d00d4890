// Package containerenc writes the records that package container reads.
// It is freestanding, so that the web reader can write a clone.
package containerenc

import (
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/crc"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// AppendRecord appends a record with the given body.
func AppendRecord(dst []byte, t container.Type, body []byte) []byte {
	return appendRecord(dst, t, nil, body)
}

// AppendPart appends a record of types 5 to 9.
func AppendPart(dst []byte, t container.Type, part container.Part) []byte {
	head := append(make([]byte, 0, 8), part.Flags)
	if t == container.TypePageStart && part.Form().UsesTable() {
		head = wire.AppendUint(head, int64(part.Table))
	}
	return appendRecord(dst, t, wire.AppendUint(head, int64(part.Size)), part.Payload)
}

// AppendRecipes appends a record of type t, with recipes that are coded as a bundle of the type blob would be.
func AppendRecipes(dst []byte, t, blob container.Type, part container.Part) []byte {
	return appendRecord(dst, t, wire.AppendUint([]byte{byte(blob), part.Flags | container.FlagBundle}, int64(part.Size)), part.Payload)
}

func appendRecord(dst []byte, t container.Type, head, rest []byte) []byte {
	start := len(dst)
	dst = wire.AppendUint(append(dst, byte(t)), int64(len(head)+len(rest)+container.ChecksumSize))
	dst = append(append(dst, head...), rest...)
	return wire.AppendUint32(dst, crc.Sum(dst[start:]))
}

// EndFlags returns the flags that tell whether piece i of count is the first or the last of its file.
func EndFlags(i, count int) (flags byte) {
	if i == 0 {
		flags |= container.FlagFirst
	}
	if i == count-1 {
		flags |= container.FlagLast
	}
	return flags
}

func appendHeader(dst []byte, h *container.Header, entries []container.Entry) []byte {
	body := wire.AppendUint([]byte(container.Magic), container.Version)
	for i, value := range [...]string{h.Title, h.Run, h.License} {
		if value != "" {
			body = wire.AppendString(append(body, container.TagTitle+byte(i)), value)
		}
	}
	if h.Partial {
		body = append(body, container.TagPartial, 0)
	}
	for _, word := range h.App {
		body = wire.AppendString(append(body, container.TagApp), word)
	}
	for i, value := range [...]string{h.StartPage, h.SiteURL} {
		if value != "" {
			body = wire.AppendString(append(body, container.TagStartPage+byte(i)), value)
		}
	}
	if h.Key != "" {
		body = wire.AppendString(append(body, container.TagKey), h.Key)
	}
	if h.BaseEdition != "" {
		body = wire.AppendString(append(body, container.TagBaseEdition), h.BaseEdition)
		body = wire.AppendString(append(body, container.TagBaseName), h.BaseName)
	}
	if h.Destination != "" {
		body = wire.AppendString(append(body, container.TagDestination), h.Destination)
	}
	for _, variable := range h.Env {
		body = wire.AppendString(append(body, container.TagEnv), variable)
	}
	for _, command := range h.Commands {
		body = wire.AppendString(append(body, container.TagCommand), command)
	}
	if h.OnlyCommands {
		body = append(body, container.TagOnlyCommands, 0)
	}
	if h.Libraries != "" {
		body = wire.AppendString(append(body, container.TagLibraries), h.Libraries)
	}
	return AppendRecord(dst, container.TypeHeader, AppendSearchFields(body, h, entries))
}

// AppendTrailer appends the trailer of a container that starts at an offset of its file,
// and has length bytes before the trailer.
func AppendTrailer(dst []byte, start, length int64) []byte {
	body := wire.AppendUint64(nil, uint64(start))
	body = wire.AppendUint64(body, uint64(start+length)+uint64(container.TrailerSize))
	return AppendRecord(dst, container.TypeTrailer, append(body, container.Magic...))
}
