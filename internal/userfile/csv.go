package userfile

import (
	"bufio"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// maxTitleLines is how far down the header is looked for.
const maxTitleLines = 50

func newCSV(text io.Reader, separator rune) *csv.Reader {
	reader := csv.NewReader(text)
	reader.Comma, reader.FieldsPerRecord, reader.ReuseRecord = separator, -1, true
	// With tabs, trimming would swallow the empty cells.
	reader.TrimLeadingSpace = separator != '\t'
	return reader
}

// findHeader returns the first line with an email column, whatever separates it.
func findHeader(head string) (index int, separator rune, err error) {
	isEmail := func(heading string) bool { return fieldCalled(heading) == &fields[0] }
	for i, line := range strings.SplitN(head, "\n", maxTitleLines) {
		line, _, _ = strings.Cut(line, "\n")
		most := 0
		for _, candidate := range ",;\t|" {
			if cells, _ := newCSV(strings.NewReader(line), candidate).Read(); len(cells) > most && slices.ContainsFunc(cells, isEmail) {
				most, separator = len(cells), candidate
			}
		}
		if most > 0 {
			return i, separator, nil
		}
	}
	return 0, 0, errors.New("no header names an email column; add a first line such as id,email,name,password_hash")
}

func (r *Reader) eachCSV(text *bufio.Reader, head string, visit func(Row) error) error {
	skipped, separator, err := findHeader(head)
	if err != nil {
		return err
	}
	for line := range skipped {
		if title, _ := text.ReadString('\n'); strings.Contains(title, "@") {
			r.notify(fmt.Sprintf("line %d is above the header, and is not imported", line+1))
		}
	}
	source := &io.LimitedReader{R: text, N: maxRow}
	reader := newCSV(source, separator)
	headings, err := reader.Read()
	if err != nil {
		return err
	}
	columns, err := r.columns(headings)
	if err != nil {
		return fmt.Errorf("line %d: %w", skipped+1, err)
	}

	for {
		source.N = maxRow
		cells, err := reader.Read()
		var row Row
		switch syntax, malformed := errors.AsType[*csv.ParseError](err); {
		case malformed:
			row = Row{Line: syntax.StartLine, Problem: errors.New(`a quote is out of place; put the whole cell in quotes, and write each " in it as ""`)}
		case source.N == 0 && (err != nil || isBlank(cells)):
			continue // Only empty lines were read.
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case isBlank(cells):
			continue
		default:
			row = r.row(columns, cells)
			row.Line, _ = reader.FieldPos(0)
		}
		if row.Line += skipped; source.N == 0 {
			return fmt.Errorf("line %d: the row is longer than %d KB; look for a quote that is not closed", row.Line, maxRow>>10)
		}
		if err := visit(row); err != nil {
			return err
		}
	}
}

func (r *Reader) columns(headings []string) (columns []*field, err error) {
	for _, heading := range headings {
		f, err := r.fieldFor(heading)
		if err != nil {
			return nil, err
		}
		if f != nil && slices.Contains(columns, f) {
			return nil, fmt.Errorf("two columns hold %s; remove one", f.name)
		}
		columns = append(columns, f)
	}
	for strings.TrimSpace(headings[len(columns)-1]) == "" {
		columns = columns[:len(columns)-1]
	}
	return columns, nil
}

func isBlank(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return strings.TrimSpace(cell) != "" })
}

func (r *Reader) row(columns []*field, cells []string) (row Row) {
	if len(cells) < len(columns) || !isBlank(cells[len(columns):]) {
		row.Problem = fmt.Errorf("the row has %d cells and the header %d; a cell that holds the separator needs quotes", len(cells), len(columns))
		return row
	}
	for i, f := range columns {
		if f == nil {
			continue
		}
		text, err := r.decode(cells[i])
		if err != nil {
			return Row{Problem: fmt.Errorf("%s: %w", f.name, err)}
		}
		row.set(f, text)
	}
	return row
}
