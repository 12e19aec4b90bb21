#include "kernel/program.h"

/* Until registers are assigned, an operand is the number of the instruction that computes it. */

static int operand_count(tw_operation operation)
{
    if (operation <= TW_OP_INPUT || operation == TW_OP_NOTHING)
        return 0;
    if (operation <= TW_OP_ATAN2 || operation == TW_OP_ADD_ABS)
        return 2;
    return operation == TW_OP_SELECT || operation >= TW_OP_MUL_ADD ? 3 : 1;
}

static bool is_index(double number, size_t limit)
{
    return number >= 0 && number < (double)limit && number == (double)(int32_t)number;
}

static bool decode(tw_program *program, const double *code, int32_t *uses)
{
    for (int32_t i = 0; i < program->instruction_count; i++, code += 4) {
        if (!is_index(code[0], TW_OP_MUL_ADD))
            return false;
        tw_instruction *instruction = &program->instructions[i];
        *instruction = (tw_instruction){.operation = (tw_operation)code[0], .constant = code[1]};
        if (instruction->operation == TW_OP_INPUT) {
            if (!is_index(code[1], TW_MAX_INSTRUCTIONS))
                return false;
            instruction->operand[0] = (int32_t)code[1];
            if (instruction->operand[0] >= program->input_count)
                program->input_count = instruction->operand[0] + 1;
        }
        for (int k = 0; k < operand_count(instruction->operation); k++) {
            if (!is_index(code[1 + k], (size_t)i))
                return false;
            instruction->operand[k] = (int32_t)code[1 + k];
            uses[instruction->operand[k]]++;
        }
    }
    return true;
}

/* Let a sum absorb a term that nothing else needs, which saves a pass through a register. */
static void fuse(tw_instruction *instructions, tw_instruction *sum, const int32_t *uses)
{
    bool adds = sum->operation == TW_OP_ADD;
    if (!adds && sum->operation != TW_OP_SUB)
        return;
    for (int k = 1; k >= 0; k--) {
        tw_instruction *term = &instructions[sum->operand[k]];
        int32_t other = sum->operand[1 - k];
        if (uses[sum->operand[k]] != 1)
            continue;
        if (term->operation == TW_OP_MUL) {
            tw_operation fused = adds ? TW_OP_MUL_ADD : k == 0 ? TW_OP_MUL_SUB : TW_OP_SUB_MUL;
            *sum = (tw_instruction){fused, 0, {term->operand[0], term->operand[1], other}, 0};
        } else if (term->operation == TW_OP_ABS && adds) {
            *sum = (tw_instruction){TW_OP_ADD_ABS, 0, {term->operand[0], other, 0}, 0};
        } else {
            continue;
        }
        term->operation = TW_OP_NOTHING;
        return;
    }
}

/* The register freed last is taken first, since it is still in the cache. */
static void assign_registers(tw_program *program, int32_t *uses, int32_t *register_of, int32_t *unused)
{
    int32_t kept = 0, unused_count = 0;
    for (int32_t i = 0; i < program->instruction_count; i++) {
        tw_instruction instruction = program->instructions[i];
        if (instruction.operation == TW_OP_NOTHING)
            continue;
        for (int k = 0; k < operand_count(instruction.operation); k++) {
            int32_t value = instruction.operand[k];
            instruction.operand[k] = register_of[value];
            if (--uses[value] == 0)
                unused[unused_count++] = register_of[value];
        }
        instruction.result = unused_count > 0 ? unused[--unused_count] : program->register_count++;
        register_of[i] = instruction.result;
        program->instructions[kept++] = instruction;
    }
    program->instruction_count = kept;
    for (int32_t i = 0; i < program->output_count; i++)
        program->outputs[i] = register_of[program->outputs[i]];
}

static tw_status assemble(tw_context *context, tw_program *program, const double *code, const double *outputs,
                          int32_t *work)
{
    size_t count = (size_t)program->instruction_count;
    int32_t *uses = work;
    if (!decode(program, code, uses))
        return tw_fail(context, "a program has a malformed instruction");
    for (int32_t i = 0; i < program->output_count; i++) {
        if (!is_index(outputs[i], count))
            return tw_fail(context, "a program has an output that it does not compute");
        program->outputs[i] = (int32_t)outputs[i];
        uses[program->outputs[i]]++;
    }
    for (size_t i = 0; i < count; i++)
        fuse(program->instructions, &program->instructions[i], uses);
    assign_registers(program, uses, work + count, work + 2 * count);
    if (program->register_count > TW_MAX_REGISTERS)
        return tw_fail(context, "a program needs more than %d values at once", TW_MAX_REGISTERS);
    return TW_OK;
}

static void destroy(void *self)
{
    tw_program *program = self;
    tw_free(program->instructions);
    tw_free(program->outputs);
}

tw_status tw_program_new(tw_context *context, const double *code, size_t instruction_count,
                         const double *outputs, size_t output_count, tw_program **out)
{
    *out = NULL;
    if (instruction_count > TW_MAX_INSTRUCTIONS || output_count > TW_MAX_INSTRUCTIONS)
        return tw_fail(context, "a program has more than %d operations", TW_MAX_INSTRUCTIONS);
    tw_program *program = tw_object_new(context, sizeof *program, destroy);
    if (!program)
        return TW_NO_MEMORY;
    program->instruction_count = (int32_t)instruction_count;
    program->output_count = (int32_t)output_count;
    program->instructions = tw_allocate(context, instruction_count, sizeof(tw_instruction));
    program->outputs = tw_allocate(context, output_count, sizeof(int32_t));
    int32_t *work = tw_allocate_zeroed(context, 3 * instruction_count, sizeof *work);
    tw_status status = TW_NO_MEMORY;
    if (program->instructions && program->outputs && work)
        status = assemble(context, program, code, outputs, work);
    tw_free(work);
    if (status == TW_OK)
        *out = program;
    else
        tw_release(program);
    return status;
}
