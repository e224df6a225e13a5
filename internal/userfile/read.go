package userfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/agnivade/levenshtein"
	"golang.org/x/text/encoding"

	"lintel/internal/textfile"
)

// maxRow bounds the memory that one row can take, in bytes.
const maxRow = 256 << 10

// A Row is a record, or what is wrong with it, and the line where it starts.
type Row struct {
	Line int
	Record
	Problem error
}

// A Reader reads one file.
type Reader struct {
	Source io.Reader
	// Encoding is that of a file which is not Unicode, or nil.
	Encoding encoding.Encoding
	// Notify is told, once each, of what was passed over or assumed.
	Notify func(notice string)

	noticed map[string]bool
	known   map[string]*field // by heading
}

// Each visits every row. Its own errors are about the whole file.
func (r *Reader) Each(visit func(Row) error) error {
	text := bufio.NewReaderSize(textfile.NewReader(r.Source, r.Encoding), maxRow)
	head, err := text.Peek(maxRow)
	switch start := bytes.TrimSpace(head); {
	case err != nil && !errors.Is(err, io.EOF):
		return err
	case len(start) == 0:
		r.notify("the file is empty")
		return nil
	case start[0] == '{':
		return r.eachJSON(text, visit)
	case start[0] == '[':
		return errors.New("the file is one JSON array; write one object to a line, as `jq -c '.[]'` does")
	case bytes.HasPrefix(start, []byte("PK\x03\x04")), bytes.HasPrefix(start, []byte("\xd0\xcf\x11\xe0")):
		return errors.New("the file is a workbook or an archive; save the sheet as CSV UTF-8")
	}
	return r.eachCSV(text, string(head), visit)
}

func (r *Reader) notify(notice string) {
	const maxNotices = 50
	if r.noticed == nil {
		r.noticed = map[string]bool{}
	}
	if !r.noticed[notice] && len(r.noticed) < maxNotices {
		r.noticed[notice] = true
		r.Notify(notice)
	}
}

func fieldCalled(heading string) *field {
	heading = plain(heading)
	for i, f := range fields {
		if heading == plain(f.name) || slices.Contains(f.aliases, heading) {
			return &fields[i]
		}
	}
	return nil
}

// fieldFor returns nil for a column that Lintel has no use for. One that looks
// misspelt is an error, since passing over it would lose what it holds.
func (r *Reader) fieldFor(heading string) (*field, error) {
	if f, seen := r.known[heading]; seen {
		return f, nil
	}
	found := fieldCalled(heading)
	if found == nil && heading != "" {
		for _, f := range fields {
			if levenshtein.ComputeDistance(plain(heading), plain(f.name)) <= len(f.name)/6 {
				return nil, fmt.Errorf("%.40q is not a known column; did you mean %s?", heading, f.name)
			}
		}
		r.notify(fmt.Sprintf("the column %.40q is not imported", heading))
	}
	if r.known == nil || len(r.known) > 1000 {
		r.known = map[string]*field{}
	}
	r.known[heading] = found
	return found, nil
}

// set gives a row one of its values, or its first problem.
func (row *Row) set(f *field, text string) {
	text = strings.TrimFunc(text, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' })
	if f == nil || text == "" || row.Problem != nil {
		return
	}
	if err := f.set(&row.Record, text); err != nil {
		row.Problem = fmt.Errorf("%s: %w", f.name, err)
	}
}

// decode returns a value as UTF-8.
func (r *Reader) decode(value string) (string, error) {
	if textfile.IsText(value) {
		return value, nil
	}
	if text, certain := textfile.FromCodePage(value); certain && textfile.IsText(text) {
		r.notify("the file is not UTF-8, and is read as Windows-1252; --encoding names another")
		return text, nil
	}
	return "", errors.New("this is not UTF-8 text; save the file as CSV UTF-8, or name its code page, as in --encoding windows-1252")
}
