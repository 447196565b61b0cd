package verify

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
)

func checkFormat(format string) error {
	switch {
	case format == Format:
		return nil
	case strings.HasPrefix(format, "sacert-certificate/"):
		return fmt.Errorf("the certificate has the format %q and this sacert reads %q; install a newer sacert", format, Format)
	}
	return fmt.Errorf(`this is not a certificate: its "format" is %q, not %q`, format, Format)
}

// Parse reads a certificate from JSON. It checks the form only: Recheck checks the content.
func Parse(data []byte) (*Certificate, error) {
	c := new(Certificate)
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(c); err != nil {
		// A newer version may have any fields, so its name is the better explanation.
		var head struct{ Format string }
		if json.Unmarshal(data, &head) == nil && head.Format != Format {
			return nil, checkFormat(head.Format)
		}
		return nil, fmt.Errorf("the certificate is damaged (%w); write it again with sacert", err)
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return nil, errors.New("there is more text after the certificate; keep one certificate in a file")
	}
	if _, err := c.Request(); err != nil {
		return nil, err
	}
	return c, nil
}

// Write writes the certificate as indented JSON, with a row of a matrix on each line.
func (c *Certificate) Write(w io.Writer) error {
	data, err := json.Marshal(c)
	if err != nil {
		return err
	}
	out, depth := bufio.NewWriterSize(w, 1<<16), 0
	newline := func() { out.WriteString("\n" + strings.Repeat("  ", depth)) }
	for len(data) > 0 {
		token := data[:1]
		switch data[0] {
		case '"':
			end := 1
			for ; data[end] != '"'; end++ {
				if data[end] == '\\' {
					end++
				}
			}
			token = data[:end+1]
		case '[', '{':
			// A list of numbers, or a pick of a trace, stays on one line.
			if data[0] == '[' && !strings.ContainsRune(`[{"`, rune(data[1])) || bytes.HasPrefix(data, []byte(`{"step":`)) {
				token = data[:bytes.IndexByte(data, data[0]+2)+1]
			}
		case ']', '}':
			depth--
			newline()
		}
		out.Write(token)
		switch data = data[len(token):]; string(token) {
		case "[", "{":
			depth++
			newline()
		case ",":
			newline()
		case ":":
			out.WriteByte(' ')
		}
	}
	out.WriteByte('\n')
	return out.Flush()
}
