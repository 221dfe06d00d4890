package synthetic

import (
	"bytes"
	"image"
	"image/color"
	"image/jpeg"
)

// Photo returns a picture with smooth slopes, sharp borders, and grain that is heavier toward the right.
func (s *Source) Photo(width, height int) *image.RGBA {
	picture := image.NewRGBA(image.Rect(0, 0, width, height))
	ring, slant := 500+s.IntN(3000), 1+s.IntN(5)
	for y := range height {
		for x := range width {
			light := 40 + 60*((x*x+y*y)/ring%2) + s.IntN(1+48*x/width)
			wave := (x + slant*y) / 3 % 200
			picture.SetRGBA(x, y, color.RGBA{uint8(light + max(wave-100, 100-wave)), uint8(light + 100*y/height), uint8(light), 255})
		}
	}
	return picture
}

// JPEG returns a Photo as a baseline JPEG file, of about three bits a pixel.
func (s *Source) JPEG(width, height int) []byte {
	var file bytes.Buffer
	_ = jpeg.Encode(&file, s.Photo(width, height), &jpeg.Options{Quality: 85}) // a buffer takes all
	return file.Bytes()
}
