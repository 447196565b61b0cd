package document

import (
	"bytes"
	"fmt"
	"strings"
	"unicode"
)

func (d *Document) writeMarkdown(out *bytes.Buffer) {
	var blocks []string
	put := func(before, text, after string) {
		if text = markdown(text); text != "" {
			blocks = append(blocks, before+text+after)
		}
	}
	put("# ", d.Title, "")
	for i, sentence := range d.Lead {
		if i == 0 && d.tone() != "" {
			put("**", sentence, "**")
		} else {
			put("", sentence, "")
		}
	}
	for _, s := range d.shown(Markdown) {
		put("## ", s.Heading, "")
		for _, b := range s.Blocks {
			switch b := b.(type) {
			case Paragraph:
				put("", string(b), "")
			case List:
				items := make([]string, len(b))
				for i, item := range b {
					items[i] = "- " + markdown(item)
				}
				blocks = append(blocks, strings.Join(items, "\n"))
			case Command:
				fence := "```"
				for strings.Contains(string(b), fence) {
					fence += "`"
				}
				blocks = append(blocks, fence+"sh\n"+clean(string(b))+"\n"+fence)
			case *Table:
				put("", b.Caption, "")
				blocks = append(blocks, markdownTable(b.squared()))
			}
		}
	}
	fmt.Fprintln(out, strings.Join(blocks, "\n\n"))
}

func markdownTable(t *Table) string {
	line := func(cell func(j int) string) string {
		text := "|"
		for j := range t.Columns {
			text += " " + cell(j) + " |"
		}
		return text
	}
	lines := []string{
		line(func(j int) string { return markdownInline(clean(t.Columns[j])) }),
		line(func(j int) string {
			if t.numeric(j) {
				return "---:"
			}
			return "---"
		}),
	}
	for _, row := range t.Rows {
		lines = append(lines, line(func(j int) string { return markdownInline(row[j].display()) }))
	}
	return strings.Join(lines, "\n")
}

// markdownInline escapes whatever could start markup within a line. Angle
// brackets become entities, since not every dialect lets a backslash escape them.
// Square brackets are escaped only where they could make or define a link.
var markdownInline = strings.NewReplacer(
	"&", "&amp;", "<", "&lt;", ">", "&gt;", `\`, `\\`, "`", "\\`", "*", `\*`, "_", `\_`,
	"](", `\](`, "]:", `\]:`, "[^", `\[^`, "|", `\|`, "~", `\~`, "$", `\$`, "#", `\#`,
).Replace

// markdown escapes text that begins a block, where it could also start a list or a rule.
func markdown(text string) string {
	text = markdownInline(strings.TrimSpace(clean(text)))
	rest := strings.TrimLeftFunc(text, unicode.IsDigit)
	bullet := rest == text && strings.IndexAny(text, "-+=[") == 0
	numbered := rest != text && (strings.HasPrefix(rest+" ", ". ") || strings.HasPrefix(rest+" ", ") "))
	if bullet || numbered {
		return text[:len(text)-len(rest)] + `\` + rest
	}
	return text
}
