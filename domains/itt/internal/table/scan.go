package table

import (
	"strings"
	"unicode"
)

// scanner reads rows from the front of text.
type scanner struct {
	text      string
	line      int
	separator byte // a space stands for any run of spaces and tabs
	literal   map[string]bool
	// spacedNames are the cells so far that have a space.
	spacedNames map[string]bool
}

// row reads one row, through its line feed.
func (s *scanner) row() (Row, error) {
	row := Row{Line: s.line, Cells: make([]string, 0, 2)}
	first, _, _ := strings.Cut(s.text, "\n")
	separator := s.separator
	if separator == '\t' && !strings.Contains(first, "\t") && !s.spacedNames[strings.TrimSpace(first)] {
		separator = ' ' // typed by hand, with tabs on some lines and spaces on others
	}
	var quoted []string
	bareWord := false
	for more := !IsComment(strings.TrimSpace(first)); more; {
		s.skipBlanks(separator)
		inQuotes := strings.HasPrefix(s.text, `"`)
		cell, err := s.cell(separator)
		if err != nil {
			return row, err
		}
		if inQuotes {
			quoted = append(quoted, cell)
		} else if strings.ContainsFunc(cell, unicode.IsLetter) {
			bareWord = true
		}
		if strings.Contains(cell, " ") {
			s.spacedNames[cell] = true
		}
		row.Cells = append(row.Cells, cell)
		s.skipBlanks(separator)
		switch {
		case s.text == "" || s.text[0] == '\n' || s.text[0] == '#':
			more = false
		case separator == ' ':
			more = s.text[0] != '{' && s.text[0] != ';' && s.text[0] != ','
		case s.text[0] == separator:
			s.text = s.text[1:]
		default:
			return row, Errorf(s.line, `text follows the closing quote of %q; write "" for a quote inside quotes`, cell)
		}
	}
	row.Rest, s.text, _ = strings.Cut(s.text, "\n")
	s.line++
	if bareWord {
		for _, cell := range quoted {
			s.literal[cell] = true
		}
	}
	for n := len(row.Cells); n > 0 && row.Cells[n-1] == ""; n-- {
		row.Cells = row.Cells[:n-1]
	}
	return row, nil
}

func (s *scanner) skipBlanks(separator byte) {
	for s.text != "" && (s.text[0] == ' ' || s.text[0] == '\t' && separator != '\t') {
		s.text = s.text[1:]
	}
}

// cell reads up to a separator, a comment or the end of the line.
func (s *scanner) cell(separator byte) (string, error) {
	if strings.HasPrefix(s.text, `"`) {
		return s.quoted()
	}
	end := 0
	for ; end < len(s.text); end++ {
		c := s.text[end]
		if c == '\n' || c == separator || c == '\t' && separator == ' ' {
			break
		}
		if c == '#' && (end == 0 || isBlank(s.text[end-1])) && (end+1 == len(s.text) || isBlank(s.text[end+1])) {
			break
		}
	}
	cell := strings.TrimSpace(s.text[:end])
	s.text = s.text[end:]
	if separator == ' ' {
		cell = strings.TrimRight(cell, ",;") // what is left of empty columns
	}
	return cell, nil
}

func isBlank(c byte) bool { return c == ' ' || c == '\t' || c == '\n' }

// quoted reads a cell in quotes, which may span lines.
func (s *scanner) quoted() (string, error) {
	var cell strings.Builder
	for rest := s.text[1:]; ; rest = rest[1:] {
		part, after, closed := strings.Cut(rest, `"`)
		if !closed {
			return "", Errorf(s.line, "a quote is opened here and never closed")
		}
		cell.WriteString(part)
		rest = after
		if !strings.HasPrefix(rest, `"`) {
			s.text = rest
			s.line += strings.Count(cell.String(), "\n")
			return cell.String(), nil
		}
		cell.WriteByte('"')
	}
}
