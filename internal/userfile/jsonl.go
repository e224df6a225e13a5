package userfile

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

func (r *Reader) eachJSON(text io.Reader, visit func(Row) error) error {
	lines, number := bufio.NewScanner(text), 0
	lines.Buffer(nil, maxRow)
	for lines.Scan() {
		// Files that were joined may each have brought a byte-order mark.
		line := strings.TrimSpace(strings.TrimPrefix(lines.Text(), "\ufeff"))
		if number++; line == "" {
			continue
		}
		row := r.object(line)
		row.Line = number
		if err := visit(row); err != nil {
			return err
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("line %d: the line is longer than %d KB", number+1, maxRow>>10)
	}
	return lines.Err()
}

func (r *Reader) object(line string) (row Row) {
	line, err := r.decode(line)
	if err != nil {
		return Row{Problem: err}
	}
	var values map[string]json.RawMessage
	if json.Unmarshal([]byte(line), &values) != nil {
		return Row{Problem: errors.New("this is not one whole JSON object; write one to a line, as `jq -c .` does")}
	}
	given := make([]*field, 0, len(fields))
	for key, value := range values {
		f, err := r.fieldFor(key)
		switch {
		case err != nil:
			return Row{Problem: err}
		case f == nil:
			continue
		case slices.Contains(given, f):
			return Row{Problem: fmt.Errorf("two keys hold %s; remove one", f.name)}
		case !f.nested && (value[0] == '{' || value[0] == '['):
			return Row{Problem: fmt.Errorf("%s: must be a single value", f.name)}
		}
		given = append(given, f)
		row.set(f, textOf(value))
	}
	return row
}

// textOf returns a string's content, nothing for null, and any other value as
// it is written, so that a numeric ID keeps every digit.
func textOf(value json.RawMessage) (text string) {
	if json.Unmarshal(value, &text) != nil {
		return string(value)
	}
	return text
}
