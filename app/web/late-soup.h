/* The functions of libsoup that Mullion calls: see base/late.h. */
#pragma once

#include "base/late.h"

#include <libsoup/soup.h>

#define soup_headers_parse_request MLN_LATE(SOUP, soup_headers_parse_request)
#define soup_message_body_flatten MLN_LATE(SOUP, soup_message_body_flatten)
#define soup_message_body_truncate MLN_LATE(SOUP, soup_message_body_truncate)
#define soup_message_headers_clear MLN_LATE(SOUP, soup_message_headers_clear)
#define soup_message_headers_get_content_length                                                    \
  MLN_LATE(SOUP, soup_message_headers_get_content_length)
#define soup_message_headers_get_encoding MLN_LATE(SOUP, soup_message_headers_get_encoding)
#define soup_message_headers_get_one MLN_LATE(SOUP, soup_message_headers_get_one)
#define soup_message_headers_new MLN_LATE(SOUP, soup_message_headers_new)
#define soup_message_headers_replace MLN_LATE(SOUP, soup_message_headers_replace)
#define soup_message_headers_unref MLN_LATE(SOUP, soup_message_headers_unref)
#define soup_server_accept_iostream MLN_LATE(SOUP, soup_server_accept_iostream)
#define soup_server_add_early_handler MLN_LATE(SOUP, soup_server_add_early_handler)
#define soup_server_add_handler MLN_LATE(SOUP, soup_server_add_handler)
#define soup_server_message_get_method MLN_LATE(SOUP, soup_server_message_get_method)
#define soup_server_message_get_remote_address                                                     \
  MLN_LATE(SOUP, soup_server_message_get_remote_address)
#define soup_server_message_get_request_body MLN_LATE(SOUP, soup_server_message_get_request_body)
#define soup_server_message_get_request_headers                                                    \
  MLN_LATE(SOUP, soup_server_message_get_request_headers)
#define soup_server_message_get_response_body MLN_LATE(SOUP, soup_server_message_get_response_body)
#define soup_server_message_get_response_headers                                                   \
  MLN_LATE(SOUP, soup_server_message_get_response_headers)
#define soup_server_message_set_response MLN_LATE(SOUP, soup_server_message_set_response)
#define soup_server_message_steal_connection MLN_LATE(SOUP, soup_server_message_steal_connection)
#define soup_server_new MLN_LATE(SOUP, soup_server_new)
#define soup_status_get_phrase MLN_LATE(SOUP, soup_status_get_phrase)
