/* Whole-column work on a table of data, before it becomes a surface. Rows count from 1. */
#include "bind/support/bind.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_COLUMNS = 8 };

/* Pin an array that must be as long as `other`. */
static const tw_array *pin_column(lua_State *L, int index, const tw_array *other)
{
    const tw_array *column = tw_bind_pin(L, index, TW_ARRAY_TYPE);
    luaL_argcheck(L, !other || column->count == other->count, index, "the columns differ in length");
    return column;
}

static bool is_complete(const tw_array *const *columns, int count, size_t row)
{
    bool complete = true;
    for (int c = 0; c < count; c++)
        complete &= !isnan(columns[c]->values[row]);
    return complete;
}

/* core.rows_complete(column, ...) -> complete rows, the other rows */
static int rows_complete(lua_State *L)
{
    const tw_array *columns[MAX_COLUMNS];
    int count = lua_gettop(L);
    luaL_argcheck(L, count <= MAX_COLUMNS, MAX_COLUMNS + 1, "too many columns");
    columns[0] = pin_column(L, 1, NULL);
    for (int c = 1; c < count; c++)
        columns[c] = pin_column(L, c + 1, columns[0]);

    size_t rows = columns[0]->count, kept = 0;
    for (size_t row = 0; row < rows; row++)
        kept += is_complete(columns, count, row);
    double *complete = tw_bind_new_array(L, kept)->values;
    double *other = tw_bind_new_array(L, rows - kept)->values;
    for (size_t row = 0; row < rows; row++)
        *(is_complete(columns, count, row) ? complete++ : other++) = (double)(row + 1);
    return 2;
}

/* Pin an array of whole numbers from 1 to its length. */
static const tw_array *pin_labels(lua_State *L, int index, const tw_array *other)
{
    const tw_array *labels = pin_column(L, index, other);
    for (size_t row = 0; row < labels->count; row++) {
        double label = labels->values[row];
        luaL_argcheck(L, label >= 1 && label <= (double)labels->count && label == floor(label), index,
                      "labels run from 1 to the number of rows");
    }
    return labels;
}

/* core.rows_group(labels) -> each row's group, each group's first row */
static int rows_group(lua_State *L)
{
    const tw_array *labels = pin_labels(L, 1, NULL);
    size_t *group_of_label = tw_bind_scratch(L, labels->count, sizeof *group_of_label);
    for (size_t row = 0; row < labels->count; row++)
        group_of_label[row] = 0;

    double *groups = tw_bind_new_array(L, labels->count)->values;
    size_t count = 0;
    for (size_t row = 0; row < labels->count; row++) {
        size_t *group = &group_of_label[(size_t)labels->values[row] - 1];
        if (*group == 0)
            *group = ++count;
        groups[row] = (double)*group;
    }
    double *first_rows = tw_bind_new_array(L, count)->values;
    for (size_t row = labels->count; row > 0; row--)
        first_rows[(size_t)groups[row - 1] - 1] = (double)row;
    return 2;
}

typedef struct member {
    double value, weight;
} member;

static int compare_members(const void *first, const void *second)
{
    const member *a = first, *b = second;
    if (a->value != b->value)
        return a->value < b->value ? -1 : 1;
    return (a->weight > b->weight) - (a->weight < b->weight);
}

/* Sorted first, so that the rounding does not depend on the order of the rows. Equal values give that value.
 * Members without any weight count alike. */
static double mean_of(member *members, size_t count, double *total_weight)
{
    *total_weight = count == 1 ? members[0].weight : 0;
    if (count < 2)
        return count == 1 ? members[0].value : NAN;
    qsort(members, count, sizeof *members, compare_members);
    double plain_sum = 0, weighted_sum = 0;
    for (size_t i = 0; i < count; i++) {
        plain_sum += members[i].value;
        weighted_sum += members[i].value * members[i].weight;
        *total_weight += members[i].weight;
    }
    double mean = *total_weight > 0 ? weighted_sum / *total_weight : plain_sum / (double)count;
    return fmin(fmax(mean, members[0].value), members[count - 1].value) + 0.0; /* never -0 */
}

/* core.rows_mean(values, groups [, weights]) -> each group's mean, its total weight */
static int rows_mean(lua_State *L)
{
    bool weighted = !lua_isnoneornil(L, 3);
    lua_settop(L, 3);
    const tw_array *values = pin_column(L, 1, NULL);
    const double *groups = pin_labels(L, 2, values)->values;
    const double *weights = weighted ? pin_column(L, 3, values)->values : NULL;
    size_t rows = values->count, count = 0;

    /* A counting sort, after which group g has the members from end[g - 1] up to end[g]. */
    member *members = tw_bind_scratch(L, rows, sizeof *members);
    size_t *end = tw_bind_scratch(L, rows + 2, sizeof *end);
    for (size_t group = 0; group < rows + 2; group++)
        end[group] = 0;
    for (size_t row = 0; row < rows; row++) {
        size_t group = (size_t)groups[row];
        count = group > count ? group : count;
        end[group + 1] += !isnan(values->values[row]);
    }
    for (size_t group = 1; group <= count; group++)
        end[group] += end[group - 1];
    for (size_t row = 0; row < rows; row++)
        if (!isnan(values->values[row]))
            members[end[(size_t)groups[row]]++] = (member){values->values[row], weights ? weights[row] : 1};

    double *means = tw_bind_new_array(L, count)->values;
    double *totals = tw_bind_new_array(L, count)->values;
    for (size_t group = 0; group < count; group++)
        means[group] = mean_of(members + end[group], end[group + 1] - end[group], &totals[group]);
    return 2;
}

/* core.rows_scale(column, factor, divisor) -> array */
static int rows_scale(lua_State *L)
{
    double factor = luaL_checknumber(L, 2), divisor = luaL_checknumber(L, 3);
    const tw_array *column = pin_column(L, 1, NULL);
    double *scaled = tw_bind_new_array(L, column->count)->values;
    for (size_t row = 0; row < column->count; row++)
        scaled[row] = column->values[row] * factor / divisor;
    return 1;
}

/* core.rows_blend(first, second, share) -> array */
static int rows_blend(lua_State *L)
{
    double share = luaL_checknumber(L, 3);
    const tw_array *first = pin_column(L, 1, NULL), *second = pin_column(L, 2, first);
    double *blend = tw_bind_new_array(L, first->count)->values;
    for (size_t row = 0; row < first->count; row++) {
        double a = first->values[row], b = second->values[row];
        blend[row] = isnan(a) ? b : a + share * (b - a);
    }
    return 1;
}

/* core.rows_deal(items, count) -> column, ... */
static int rows_deal(lua_State *L)
{
    size_t count = (size_t)tw_bind_integer(L, 2, 1, MAX_COLUMNS);
    const tw_array *items = pin_column(L, 1, NULL);
    size_t rows = items->count / count;
    for (size_t c = 0; c < count; c++) {
        double *column = tw_bind_new_array(L, rows)->values;
        for (size_t row = 0; row < rows; row++)
            column[row] = items->values[row * count + c];
    }
    return (int)count;
}

/* core.rows_equal(first, second) -> boolean */
static int rows_equal(lua_State *L)
{
    const tw_array *first = tw_bind_check(L, 1, TW_ARRAY_TYPE), *second = tw_bind_check(L, 2, TW_ARRAY_TYPE);
    bool equal = first->count == second->count;
    for (size_t row = 0; equal && row < first->count; row++)
        equal = first->values[row] == second->values[row];
    lua_pushboolean(L, equal);
    return 1;
}

static const luaL_Reg functions[] = {{"rows_complete", rows_complete}, {"rows_group", rows_group},
                                     {"rows_mean", rows_mean},         {"rows_scale", rows_scale},
                                     {"rows_blend", rows_blend},       {"rows_deal", rows_deal},
                                     {"rows_equal", rows_equal},       {NULL, NULL}};

void tw_open_rows(lua_State *L)
{
    luaL_setfuncs(L, functions, 0);
}
