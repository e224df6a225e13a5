package templates

// An input is one labelled field.
type input struct {
	Name, Label, Type, Autocomplete  string
	Value, Hint, Error               string
	Focus, Alerted, Optional, failed bool
}

// Input describes a field, with what was typed into it and what is wrong with
// it. The first field with an error has the focus.
func (v view) Input(name, label, kind, autocomplete string) *input {
	in := &input{Name: name, Label: label, Type: kind, Autocomplete: autocomplete, Alerted: v.Alert != "", failed: len(v.Errors) > 0}
	if kind != "password" && autocomplete != "one-time-code" {
		in.Value = v.Values[name]
	}
	for i, e := range v.Errors {
		if e.Field == name {
			in.Error, in.Focus = e.Message, i == 0
			break
		}
	}
	return in
}

// FocusIf gives the field the focus, unless an error has claimed it.
func (in *input) FocusIf(wanted bool) *input {
	in.Focus = in.Focus || wanted && !in.failed
	return in
}

// MayBeEmpty makes the field optional.
func (in *input) MayBeEmpty() *input {
	in.Optional = true
	return in
}

// Hinted adds a line of help.
func (in *input) Hinted(hint string) *input {
	in.Hint = hint
	return in
}
