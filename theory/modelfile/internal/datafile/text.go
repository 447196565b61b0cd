package datafile

import (
	"strings"
	"unsafe"

	"example.org/sacert/internal/source"
	"example.org/sacert/theory/modelfile/internal/pattern"
)

// asString views data, which nothing changes afterwards, without doubling a large file in memory.
func asString(data []byte) string { return unsafe.String(unsafe.SliceData(data), len(data)) }

// octaveHeader matches the start of a file that Octave's save wrote. The group is the carriage return of Windows.
var octaveHeader = pattern.Lazy(`^(?:# Created by Octave[^\r\n]*\r?\n)?# name: [^\r\n]*(\r?)\n# type: `)

// plainText decodes data, ends its lines in "\n", and takes off a Markdown code fence.
// A file that Octave saved gives the length of each string in bytes, so there it
// changes no length, beyond undoing the line ends of Windows.
func plainText(data []byte) (string, error) {
	if match := octaveHeader().FindSubmatch(data[:min(len(data), 1<<10)]); match != nil {
		text := asString(data)
		if len(match[1]) > 0 {
			text = strings.ReplaceAll(text, "\r\n", "\n")
		}
		return strings.ReplaceAll(strings.TrimRight(text, "\x00\x1a"), "\x00", "\x1a"), nil // NUL would mark the file as binary
	}
	data, err := source.DecodeText(data)
	if err != nil {
		return "", err
	}
	text := strings.TrimRight(asString(data), "\x00\x1a")
	if strings.Contains(text, "\r") {
		text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
	}
	if end := strings.IndexByte(text, '\n'); end > 0 && strings.HasPrefix(text, "```") {
		text = strings.TrimSuffix(strings.TrimRight(text[end:], " \n"), "```")
	}
	return text, nil
}
