/* Looks through an objective for what has no derivative. After qp_read_ASL() each node holds its
 * operator's number in place of a function. */
#include "asl_call.h"

enum { UNARY = 1, BINARY = 2, SUM = 6, NUMBER = 9, VARIABLE = 10 };
enum { UNSEEN, OPEN, CHECKED };

/* By their numbers in the file. */
static const struct {
    uintptr_t first, last;
    const char *name;
} NOT_SMOOTH[] = {
    {4, 4, "mod"},         {6, 6, "less"},
    {11, 11, "min"},       {12, 12, "max"},
    {13, 13, "floor"},     {14, 14, "ceil"},
    {15, 15, "abs"},       {20, 34, "a comparison or a logical operator"},
    {35, 35, "if"},        {55, 55, "div"},
    {56, 56, "precision"}, {57, 57, "round"},
    {58, 58, "trunc"},     {59, 59, "count"},
    {60, 61, "numberof"},  {64, 64, "a piecewise-linear term"},
    {65, 65, "if"},        {62, 75, "a logical operator"},
};

typedef struct walk {
    const asl_library *library;
    const ASL_fg *asl;
    char *state; /* of each variable, and then of each defined one */
} walk;

static void check_node(const walk *self, const expr *node);

/* `address` is that of the variable's node, or of the value in it. */
static void check_variable(const walk *self, const void *address)
{
    const ASL_fg *asl = self->asl;
    const size_t index = ((uintptr_t)address - (uintptr_t)var_e) / sizeof *var_e,
                 plain = (size_t)n_var, shared = (size_t)ncom0;
    if (index >= plain + shared + (size_t)ncom1)
        task_report_damage("the objective uses a variable that is not there");
    if (self->state[index] == CHECKED)
        return;
    if (index < plain)
        task_report_damage("the objective uses a variable that its gradient lacks");
    if (self->state[index] == OPEN)
        task_report_damage("a variable is defined by itself");
    self->state[index] = OPEN;
    const size_t defined = index - plain;
    const cexp1 definition = defined < shared
                                 ? (cexp1){cexps[defined].e, cexps[defined].nlin, cexps[defined].L}
                                 : cexps1[defined - shared];
    check_node(self, definition.e);
    for (int i = 0; i < definition.nlin; i++)
        check_variable(self, definition.L[i].v.rp);
    self->state[index] = CHECKED;
}

static void check_node(const walk *self, const expr *node)
{
    if (node == NULL)
        task_report_damage("an expression is missing");
    const uintptr_t number = (uintptr_t)node->op;
    for (size_t i = 0; i < sizeof NOT_SMOOTH / sizeof *NOT_SMOOTH; i++)
        if (number >= NOT_SMOOTH[i].first && number <= NOT_SMOOTH[i].last)
            task_refuse("the objective uses %s, which is not smooth; state it with more variables "
                        "and linear rows, or use another solver",
                        NOT_SMOOTH[i].name);
    switch (self->library->operand_kinds[number]) {
    case BINARY:
        check_node(self, node->R.e);
        /* fall through */
    case UNARY:
        check_node(self, node->L.e);
        break;
    case SUM:
        for (expr **term = node->L.ep; term < node->R.ep; term++)
            check_node(self, *term);
        break;
    case VARIABLE:
        check_variable(self, node);
        break;
    case NUMBER:
        break;
    default:
        task_report_damage("the objective has an operand that is no number");
    }
}

void check_objective(const asl_library *library, const ASL_fg *asl, int objective)
{
    const walk self = {library, asl,
                       task_allocate((size_t)n_var + (size_t)ncom0 + (size_t)ncom1, 1)};
    for (const ograd *term = Ograd[objective]; term != NULL; term = term->next) {
        if (term->varno < 0 || term->varno >= n_var || self.state[term->varno] == CHECKED)
            task_report_damage("the objective's gradient has a wrong variable");
        self.state[term->varno] = CHECKED;
    }
    check_node(&self, obj_de[objective].e);
    free(self.state);
}

bool is_number(const asl_library *library, const expr *node, double *value)
{
    if (node == NULL)
        task_report_damage("an expression is missing");
    if (library->operand_kinds[(uintptr_t)node->op] != NUMBER)
        return false;
    *value = ((const expr_n *)node)->v;
    return true;
}
