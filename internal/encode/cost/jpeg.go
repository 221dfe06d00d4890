package cost

// JPEG returns the work of making so many bytes of JPEG pictures from their coefficients.
func JPEG(size int64) Work { return Work(80 * size) }

// JPEGSaving returns about what coding so many bytes of JPEG pictures by their coefficients saves.
func JPEGSaving(size int64) int64 { return size * 18 / 100 }
