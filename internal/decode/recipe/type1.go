package recipe

// The private part of a Type 1 font is scrambled twice: each outline, and then the whole. That hides what fonts have in
// common from any compressor. The keys and the cipher are in chapter 7 of "Adobe Type 1 Font Format". See "Type 1 fonts".
const (
	privateKey = 55665
	outlineKey = 4330
)

// EncryptType1 scrambles the private part of a font, in place.
func EncryptType1(private []byte) {
	cryptOutlines(private, true)
	crypt(private, privateKey, true)
}

// DecryptType1 is the inverse of EncryptType1, for any bytes.
func DecryptType1(private []byte) {
	crypt(private, privateKey, false)
	cryptOutlines(private, false)
}

func crypt(data []byte, key uint16, encrypt bool) {
	for i, b := range data {
		data[i] = b ^ byte(key>>8)
		if encrypt {
			b = data[i]
		}
		key = (uint16(b)+key)*52845 + 22719
	}
}

// cryptOutlines finds each outline by the length and the operator before it, as in "23 RD ". It looks at no byte that it
// changes, so it finds the same ones in both directions.
func cryptOutlines(data []byte, encrypt bool) {
	const operator, maxLength = len(" RD "), 1<<16 - 1
	length := 0
	for at := 0; at+operator <= len(data); at++ {
		if digit := data[at] - '0'; digit <= 9 {
			length = min(10*length+int(digit), maxLength)
			continue
		}
		next, rest := data[at:][:operator], data[at+operator:]
		if isOperator := string(next) == " RD " || string(next) == " -| "; isOperator && 0 < length && length <= len(rest) {
			crypt(rest[:length], outlineKey, encrypt)
			at += operator + length - 1
		}
		length = 0
	}
}
