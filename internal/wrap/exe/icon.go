package exe

import (
	"bytes"
	"errors"
	"fmt"
)

// The layout of an .ico file: a head, an entry for each image, and the images.
const (
	iconHead        = "\x00\x00\x01\x00" // and then the count
	iconHeadSize    = 6
	iconEntrySize   = 16
	iconEntryLength = 8  // where an entry has its image's length
	iconEntryOffset = 12 // and its place

	bitmapHeaderSize = 40 // of a BITMAPINFOHEADER, the shortest that an icon may have
	bitmapPlanes     = 12 // and then the bits of a pixel
	pngSignature     = "\x89PNG\r\n\x1a\n"
)

// maxIcon bounds the images together. An icon with every usual size, uncompressed, has a tenth of it.
const maxIcon = 4 << 20

// Icon is a parsed .ico file.
type Icon struct {
	images [][]byte
	// group is the file's head and entries as a resource has them, with numbers in place of offsets.
	group []byte
}

// ParseIcon reads an .ico file, and keeps slices of it.
func ParseIcon(file []byte) (Icon, error) {
	switch {
	case bytes.HasPrefix(file, []byte(pngSignature)):
		return Icon{}, errors.New("the icon is a PNG image: convert it to an .ico file")
	case len(file) < iconHeadSize || !bytes.HasPrefix(file, []byte(iconHead)):
		return Icon{}, errors.New("the icon is not an .ico file")
	}
	count := int(le.Uint16(file[len(iconHead):]))
	switch {
	case count == 0:
		return Icon{}, errors.New("the icon has no image")
	case len(file) < iconHeadSize+count*iconEntrySize:
		return Icon{}, errors.New("the icon is cut short")
	}
	icon, total := Icon{group: bytes.Clone(file[:iconHeadSize])}, int64(0)
	for i := range count {
		entry := file[iconHeadSize+i*iconEntrySize:]
		length, offset := int64(le.Uint32(entry[iconEntryLength:])), int64(le.Uint32(entry[iconEntryOffset:]))
		if offset+length > int64(len(file)) {
			return Icon{}, fmt.Errorf("the icon is cut short in image %d", i+1)
		}
		total += length
		if total > maxIcon {
			return Icon{}, fmt.Errorf("the icon's images are over %d MiB", maxIcon>>20)
		}
		image := file[offset:][:length]
		depth, ok := depthOf(image)
		if !ok {
			return Icon{}, fmt.Errorf("image %d of the icon is neither a bitmap nor a PNG", i+1)
		}
		icon.images = append(icon.images, image)
		icon.group = append(append(icon.group, entry[:4]...), depth...) // after the width, the height and the count of colours
		icon.group = le.AppendUint16(le.AppendUint32(icon.group, uint32(length)), uint16(i+1))
	}
	return icon, nil
}

// depthOf returns an image's planes and bits for a pixel. Windows chooses among images by these, and many editors
// leave them zero in the file's own entries.
func depthOf(image []byte) (fields []byte, ok bool) {
	if bytes.HasPrefix(image, []byte(pngSignature)) {
		return []byte{1, 0, 32, 0}, true
	}
	if len(image) < bitmapHeaderSize || le.Uint32(image) < bitmapHeaderSize || int64(le.Uint32(image)) > int64(len(image)) {
		return nil, false
	}
	return image[bitmapPlanes:][:4], true
}
