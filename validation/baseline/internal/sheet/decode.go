package sheet

import (
	"bytes"
	"errors"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/width"
)

var (
	errBinary = errors.New("the file is not text, gzip, npy or npz; unpack it, or save it as CSV")

	lineEnds   = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")
	typography = strings.NewReplacer("\ufeff", "", "\u200b", "", "\u200e", "", "\u200f", "", "\u00a0", " ", "\u202f", " ",
		"\u2212", "-", "\u2013", "-", "\u201c", `"`, "\u201d", `"`, "\u0085", "\n", "\u2028", "\n")
)

// decode returns the text of a file as UTF-8 with \n line ends.
func decode(data []byte) (_ string, err error) {
	if coding := detect(data); coding != nil {
		if data, err = coding.NewDecoder().Bytes(data); err != nil {
			return "", err
		}
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return "", errBinary
	}
	text := strings.TrimSuffix(string(data), "\x1a") // the end-of-file mark of DOS
	if utf8.RuneCountInString(text) != len(text) {
		text = typography.Replace(width.Fold.String(text))
	}
	if strings.Contains(text, "\r") {
		text = lineEnds.Replace(text)
	}
	return text, nil
}

// detect returns the encoding of data, or nil for UTF-8. Names and numbers are ASCII, on which the legacy code
// pages agree, so taking them all for Windows-1252 changes only titles and comments.
func detect(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return hasMark(data, mark) }
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), starts("\xfe\xff"), len(data) > 1 && data[0] != 0 && data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case len(data) > 1 && data[0] == 0 && data[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case utf8.Valid(data):
		return nil
	case starts("\xef\xbb\xbf"):
		return unicode.UTF8BOM
	}
	return charmap.Windows1252
}
