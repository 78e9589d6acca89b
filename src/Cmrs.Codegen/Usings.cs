global using Cmrs.Codegen.Programs;
global using Cmrs.Symbolic.Expressions;
