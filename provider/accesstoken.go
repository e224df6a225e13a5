package provider

import (
	"context"
	"crypto/rand"
	"strings"
	"time"

	"github.com/ory/fosite"

	"lintel/internal/opaque"
)

const accessPurpose = "access token"

// accessClaims are what an access token carries. No access token is stored.
type accessClaims struct {
	ClientID string `json:"client_id"`
	Scope    string `json:"scope,omitempty"`
	IssuedAt int64  `json:"iat"`
	Expiry   int64  `json:"exp"`
	// GrantID is empty if the token is the client's own.
	GrantID string `json:"grant_id,omitempty"`
	ID      string `json:"jti"`
}

// revocationKey is what is stored when a client's own token is revoked.
func (c *accessClaims) revocationKey() []byte { return opaque.Hash("access token " + c.ID) }

func (x *exchange) GenerateAccessToken(_ context.Context, request fosite.Requester) (token, signature string, err error) {
	claims := accessClaims{
		ClientID: x.client.ID, Scope: strings.Join(request.GetGrantedScopes(), " "), ID: rand.Text(),
		IssuedAt: x.now.Unix(), Expiry: x.now.Add(x.cfg.Lifetimes.AccessToken).Unix(),
	}
	if x.grant != nil {
		claims.GrantID = x.grant.ID
	}
	sealed, err := x.ring.Encode(accessPurpose, claims)
	return accessPrefix + sealed, "", err
}

func (x *exchange) AccessTokenSignature(_ context.Context, token string) string { return token }

// CreateAccessTokenSession stores nothing: the token holds its own claims.
func (x *exchange) CreateAccessTokenSession(context.Context, string, fosite.Requester) error {
	return nil
}

// openAccessToken returns the claims of an authentic token that has not
// expired, or nil. It does not look for a revocation.
func (p *Provider) openAccessToken(_ context.Context, token string) (*accessClaims, error) {
	var claims accessClaims
	sealed, ok := strings.CutPrefix(token, accessPrefix)
	if !ok || p.ring.Decode(accessPurpose, sealed, &claims) != nil || claims.Expiry <= time.Now().Unix() {
		return nil, nil //nolint:nilerr // A token that does not open is no token.
	}
	return &claims, nil
}
