package sheet

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/width"
)

const (
	maxBytes = 512 << 20
	maxLine  = 1 << 20
	// bytesPerByte and bytesPerCell estimate the memory that holds a table, its reference values and its report.
	bytesPerByte = 4
	bytesPerCell = 100
)

var (
	errTooLarge = fmt.Errorf("the file is larger than %d MiB, the limit; split it", maxBytes>>20)
	errMemory   = errors.New("the table needs more memory than --max-memory allows; split it or raise the limit")
	errBinary   = errors.New("the file is not text; unpack it, or save it as CSV")

	lineEnds   = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")
	typography = strings.NewReplacer("\ufeff", "", "\u200b", "", "\u200e", "", "\u200f", "", "\u00a0", " ", "\u202f", " ",
		"\u2212", "-", "\u2013", "-", "\u201c", `"`, "\u201d", `"`, "\u0085", "\n", "\u2028", "\n")
)

// decode returns the text of a file as UTF-8 with \n line ends.
func decode(r io.Reader, maxMemory int64) (string, error) {
	data, err := readLimited(r, maxMemory)
	if err != nil {
		return "", err
	}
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

func readLimited(r io.Reader, maxMemory int64) ([]byte, error) {
	limit, tooLarge := int64(maxBytes), errTooLarge
	if maxMemory > 0 && maxMemory/bytesPerByte < limit {
		limit, tooLarge = maxMemory/bytesPerByte, errMemory
	}
	if file, ok := r.(fs.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() && info.Size() > limit {
			return nil, tooLarge
		}
	}
	// A stream that is no table, such as /dev/zero, shows it in its first megabytes.
	const glance = 4 * maxLine
	head, err := io.ReadAll(io.LimitReader(r, glance))
	if err != nil {
		return nil, err
	}
	if len(head) == glance && !bytes.ContainsAny(head, "\r\n{") {
		return nil, tooLong(1)
	}
	if len(head) == glance {
		head, err = io.ReadAll(io.LimitReader(io.MultiReader(bytes.NewReader(head), r), limit+1))
	}
	if int64(len(head)) > limit {
		return nil, tooLarge
	}
	return head, err
}

func tooLong(line int) error {
	return fmt.Errorf("line %d is longer than %d bytes, the limit", line, maxLine)
}

// detect returns the encoding of data, or nil for UTF-8. Names and numbers are ASCII, on which the legacy code
// pages agree, so taking them all for Windows-1252 changes only titles and comments.
func detect(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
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
