package admin

import (
	"cmp"
	"context"
	_ "embed"
	"encoding/json"
	"errors"
	"maps"
	"net/http"
	"slices"
	"strings"

	"lintel/internal/account"
	"lintel/internal/config"
	"lintel/internal/web"
)

//go:embed openapi.json
var openAPI string

// Callers is what the API needs to know about who sent a request.
type Callers struct {
	// ClientBehind returns the client whose own live token this is, or nil.
	ClientBehind func(ctx context.Context, accessToken string) (*config.Client, error)
	Visitor      func(*http.Request) account.Visitor
}

// An API holds the handlers of /api/v1, under one config.
type API struct {
	accounts *account.Service
	callers  Callers
}

// NewAPI returns the API for the accounts that a service manages.
func NewAPI(accounts *account.Service, callers Callers) *API { return &API{accounts, callers} }

// A Call is a request from a client that may make it.
type Call struct {
	account.Admin
	ctx context.Context
	w   http.ResponseWriter
	r   *http.Request
}

// An Operation answers a Call with a value to send as JSON, or with nil for a 204.
type Operation func(Call) (any, error)

// Operations are those of one route, by method.
type Operations map[string]Operation

// created is the answer for a 201.
type created struct{ value any }

var errNoToken = &web.Problem{Status: http.StatusUnauthorized, Cause: errors.New(
	"send a live token from the client_credentials grant, with no resource, as `Authorization: Bearer TOKEN`")}

// Route serves the operations of one route. With none, it is a 404 to those who may ask.
func (api *API) Route(operations Operations) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch answer, err := api.answer(w, r, operations); answer := answer.(type) {
		case created:
			writeJSON(w, r, http.StatusCreated, answer.value, err)
		case nil:
			writeJSON(w, r, http.StatusNoContent, nil, err)
		default:
			writeJSON(w, r, http.StatusOK, answer, err)
		}
	})
}

func (api *API) answer(w http.ResponseWriter, r *http.Request, operations Operations) (any, error) {
	admin, err := api.authenticate(r)
	if err == nil {
		err = admin.AwaitIndex(r.Context())
	}
	if err != nil {
		return nil, err
	}
	operation, known := operations[r.Method]
	switch {
	case len(operations) == 0:
		err = &web.Problem{Status: http.StatusNotFound, Cause: errors.New("there is no such route; openapi.json lists them")}
	case !known:
		w.Header().Set("Allow", strings.Join(slices.Sorted(maps.Keys(operations)), ", "))
		err = &web.Problem{Status: http.StatusMethodNotAllowed, Cause: errors.New("this route takes " + w.Header().Get("Allow"))}
	case r.Method != http.MethodGet:
		_, queryErr := readQuery(r)
		err = cmp.Or(admin.MayWrite(r.Context()), queryErr)
	}
	if err != nil {
		return nil, err
	}
	if r.Method != http.MethodGet {
		// The body may be slow to come, and a token that was revoked meanwhile must change nothing.
		if err := web.BufferBody(w, r, jsonTypes...); err != nil {
			return nil, err
		}
		if _, err := api.authenticate(r); err != nil {
			return nil, err
		}
	}
	return operation(Call{admin, r.Context(), w, r})
}

func (api *API) authenticate(r *http.Request) (account.Admin, error) {
	client, err := api.callers.ClientBehind(r.Context(), web.Bearer(r))
	if client == nil {
		return account.Admin{}, cmp.Or[error](err, errNoToken)
	}
	return api.accounts.AsClient(api.callers.Visitor(r), client)
}

// problemDetails are those of RFC 9457 §3.
type problemDetails struct {
	Type      string `json:"type"`
	Title     string `json:"title"`
	Status    int    `json:"status"`
	Detail    string `json:"detail"`
	Field     string `json:"field,omitempty"`
	RequestID string `json:"request_id"`
}

func writeJSON(w http.ResponseWriter, r *http.Request, status int, body any, err error) {
	var encoded []byte
	if err == nil && body != nil {
		encoded, err = json.Marshal(body)
		w.Header().Set("Content-Type", "application/json")
	}
	if err != nil {
		status, encoded = describe(w, r, err)
	}
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.WriteHeader(status)
	_, _ = w.Write(encoded) //nolint:gosec // It is JSON, and says so. An error means that the client has left.
}

// describe logs a failure, and sets the headers of its answer.
func describe(w http.ResponseWriter, r *http.Request, err error) (status int, body []byte) {
	refusal, known := refusalFor(err)
	if status = refusal.status; !known {
		status, refusal.message = http.StatusInternalServerError, "The fault is the server's. Try again shortly."
	}
	switch challenge := `Bearer realm="lintel"`; { // RFC 6750 §3
	case status == http.StatusForbidden:
		w.Header().Set("WWW-Authenticate", challenge+`, error="insufficient_scope"`)
	case status == http.StatusUnauthorized && web.Bearer(r) != "":
		w.Header().Set("WWW-Authenticate", challenge+`, error="invalid_token"`)
	case status == http.StatusUnauthorized:
		w.Header().Set("WWW-Authenticate", challenge)
	}
	w.Header().Set("Content-Type", "application/problem+json")
	body, _ = json.Marshal(problemDetails{"about:blank", http.StatusText(status), status, refusal.message, refusal.field, web.LogFailure(r, status, err)}) // Text always encodes.
	return status, body
}

// Describe serves the OpenAPI document, with this issuer's addresses in it.
func (api *API) Describe(w http.ResponseWriter, r *http.Request) {
	issuer, _ := json.Marshal(api.accounts.Config.Issuer.URL("")) // Text always encodes.
	document := strings.ReplaceAll(openAPI, `"https://id.example.com`, strings.TrimSuffix(string(issuer), `"`))
	w.Header().Set("Access-Control-Allow-Origin", "*")
	writeJSON(w, r, http.StatusOK, json.RawMessage(document), nil)
}
