package epub

import (
	"crypto/sha1" //nolint:gosec // the standard prescribes it, and it guards nothing
	"encoding/hex"
	"errors"
	"io/fs"
	"strings"
)

const (
	encryptionPath = "META-INF/encryption.xml"
	// The ways to obfuscate a font: that of EPUB 3.3, section 4.4, and Adobe's older one.
	standardObfuscation, standardLength = "http://www.idpf.org/2008/embedding", 1040
	adobeObfuscation, adobeLength       = "http://ns.adobe.com/pdf/enc#RC", 1024
)

// readEncryption gives obfuscated fonts their masks, and refuses a book whose chapters are encrypted.
func (b *reader) readEncryption(document *packageDocument) error {
	var encryption struct {
		Files []struct {
			Method struct {
				Algorithm string `xml:"Algorithm,attr"`
			} `xml:"EncryptionMethod"`
			Reference struct {
				URI string `xml:"URI,attr"`
			} `xml:"CipherData>CipherReference"`
		} `xml:"EncryptedData"`
	}
	if err := b.readXML(encryptionPath, &encryption); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	standardKey, adobeKey := fontKeys(document)
	for _, file := range encryption.Files {
		path, _ := b.resolve("", file.Reference.URI)
		switch m := b.Member(path); {
		case m == nil:
		case b.standIns[path] != "":
			return ErrLocked
		case file.Method.Algorithm == standardObfuscation && standardKey != nil:
			m.Mask, m.Masked = standardKey, standardLength
		case file.Method.Algorithm == adobeObfuscation && adobeKey != nil:
			m.Mask, m.Masked = adobeKey, adobeLength
		}
	}
	return nil
}

// fontKeys are made from the book's unique identifier. Adobe's takes another, if only that is a UUID.
func fontKeys(document *packageDocument) (standard, adobe []int) {
	const uuidSize = 16
	for _, identifier := range document.Identifiers {
		value, isUnique := strings.Join(strings.Fields(identifier.Value), ""), identifier.ID == document.UniqueID
		if isUnique {
			sum := sha1.Sum([]byte(value)) //nolint:gosec // as above
			standard = numbers(sum[:])
		}
		uuid, err := hex.DecodeString(strings.ReplaceAll(value[strings.LastIndexByte(value, ':')+1:], "-", ""))
		if err == nil && len(uuid) == uuidSize && (isUnique || adobe == nil) {
			adobe = numbers(uuid)
		}
	}
	return standard, adobe
}

func numbers(key []byte) (each []int) {
	for _, b := range key {
		each = append(each, int(b))
	}
	return each
}
