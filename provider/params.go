package provider

import (
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"strings"

	"github.com/ory/fosite"

	"lintel/internal/textfile"
	"lintel/internal/web"
)

const (
	// maxBrowserRequest bounds a request that travels in URLs, in encoded bytes.
	maxBrowserRequest = 8 << 10
	// maxScopes also bounds fosite's work on them, which is quadratic.
	maxScopes = 100
	maxNonce  = 1024
)

// dropEmpty treats a parameter with no value as omitted (RFC 6749 §3.1).
func dropEmpty(params url.Values) url.Values {
	maps.DeleteFunc(params, func(_ string, values []string) bool { return len(values) == 1 && values[0] == "" })
	return params
}

// checkParams applies the rules that hold at every endpoint.
func checkParams(params url.Values) error {
	for name, values := range params {
		if len(values) > 1 && name != "resource" { // RFC 8707 §2 lets that one repeat.
			return fosite.ErrInvalidRequest.WithHintf("The parameter '%.40s' was sent more than once.", name)
		}
		if !textfile.IsText(values[0]) {
			return fosite.ErrInvalidRequest.WithHintf("The parameter '%.40s' is not UTF-8 text.", name)
		}
	}
	if strings.Count(params.Get("scope"), " ") >= maxScopes {
		return fosite.ErrInvalidScope.WithHintf("At most %d scopes may be requested.", maxScopes)
	}
	return nil
}

// postedParams reads the body of a request from a program.
func postedParams(w http.ResponseWriter, r *http.Request) (url.Values, error) {
	params, err := web.ReadForm(w, r)
	if err != nil {
		return nil, err
	}
	return params, checkParams(dropEmpty(params))
}

// browserParams decodes a request that a browser carries.
func browserParams(query string) (url.Values, error) {
	params, err := web.ParseQuery(query)
	if err != nil {
		return nil, err
	}
	return dropEmpty(params), checkSize(params)
}

func checkSize(params url.Values) error {
	// The mark is Lintel's own addition, and must not push a request over the limit.
	limit := maxBrowserRequest
	if params.Has(markParam) {
		limit += maxMark
	}
	if len(params.Encode()) > limit {
		return web.Unreadable(http.StatusRequestURITooLong, fmt.Sprintf("The app's request is larger than %d KB.", maxBrowserRequest>>10))
	}
	return nil
}

// AsGet turns a POST into the same request by GET. A post from another site
// comes without the session's Lax cookie, and the GET that follows has it.
func (p *Provider) AsGet(w http.ResponseWriter, r *http.Request) error {
	params, err := web.ReadForm(w, r)
	if err == nil {
		err = checkSize(params)
	}
	if err != nil {
		return err
	}
	web.SeeOther(w, r.URL.Path+"?"+params.Encode())
	return nil
}
