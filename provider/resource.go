package provider

import (
	"net/http"

	"github.com/ory/fosite"

	"lintel/storage"
)

var errInvalidTarget = &fosite.RFC6749Error{ErrorField: "invalid_target", CodeField: http.StatusBadRequest}

// requestedResources returns the APIs that a request names (RFC 8707), each of
// which must be the client's.
func (x *exchange) requestedResources() (storage.List, error) {
	requested := storage.List{}.With(x.params["resource"]...)
	if unknown := requested.Without(x.client.Resources...); len(unknown) > 0 {
		return nil, errInvalidTarget.WithHintf("The resource '%.200s' is not among the client's resources.", unknown[0])
	}
	return requested, nil
}

// settleAudience decides which APIs an access token is for. A grant that has
// resources may be narrowed to some of them, and never reaches another.
func (x *exchange) settleAudience() error {
	requested, err := x.requestedResources()
	if err != nil {
		return err
	}
	var granted storage.List
	if x.grant != nil {
		if len(x.grant.Resources) == 0 {
			x.grant.Resources = requested // They are saved with the refresh token.
		}
		granted = x.grant.Resources
		if beyond := requested.Without(granted...); len(beyond) > 0 {
			return errInvalidTarget.WithHintf("The resource '%s' was not asked for when the user signed in.", beyond[0])
		}
	}
	switch {
	case len(requested) > 0:
		x.audience = requested
	case len(granted) > 0:
		if x.audience = among(x.client.Resources, granted); len(x.audience) == 0 {
			return fosite.ErrInvalidGrant.WithHint("The grant's resource is no longer among the client's resources.")
		}
	case x.client.DefaultResource != "":
		x.audience = storage.List{x.client.DefaultResource}
	}
	return nil
}
