global using Cmrs.Symbolic.Expressions;
global using static Cmrs.Symbolic.Expressions.Build;
