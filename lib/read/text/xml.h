/* Walks through XML with Expat, within a limit on nesting. No entity can be declared or fetched. */
#ifndef CF_READ_TEXT_XML_H
#define CF_READ_TEXT_XML_H

#include "base/input_limits.h"
#include "read/text/text.h"

typedef struct cf_xml cf_xml;

/* Start with the members up to `close`. Names come without the prefix of their namespace. */
struct cf_xml {
    cf_log *log;
    void *reader;
    bool (*open)(cf_xml *xml, const char *name, const char **attributes);
    bool (*close)(cf_xml *xml, const char *name);
    cf_place place;
    size_t depth;         /* of the element in hand, from 1 */
    size_t skipped_depth; /* of the element that is being passed over, or 0 */
    char text[CF_MAX_ID_BYTES + 1];
    size_t text_length; /* past CF_MAX_ID_BYTES if it was too long to keep */
    struct XML_ParserStruct *parser;
};

/* Whether that is the name of the first element. */
bool cf_has_xml_root(const cf_text *text, const char *name);

bool cf_read_xml(cf_xml *xml, cf_text text);

/* For `open`: nothing more is heard of this element, its end included. */
static inline void cf_xml_skip(cf_xml *xml)
{
    xml->skipped_depth = xml->depth;
}

/* Its value, or "". */
const char *cf_xml_attribute(const char **attributes, const char *name);

/* For `close`: the element's text, trimmed; or NULL if it is longer than an id may be. */
const char *cf_xml_text(cf_xml *xml);

#endif
