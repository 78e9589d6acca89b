global using Cmrs.Symbolic.Expressions;
